#include <iostream>

#include "commands.hpp"
#include "figures.hpp"
#include "progress_bar.hpp"
#include "support/furl.hpp"
#include "support/gl_context.hpp"
#include "support/gpu_decode.hpp"
#include "support/raster_writer.hpp"
#include "support/text.hpp"
#include "support/tiled_raster.hpp"

namespace cli {
namespace {

using support::must;

/// Level 0 unless another is asked for, or the stream is cut short.
int choose_level(const DecodeArguments& arguments, furl::Words words) {
    const auto stream = furl::height::inspect(words);
    if (!stream || stream->finest_level == 0) return arguments.level.value_or(0);
    const std::string cut = support::truncation_text(stream->finest_level);
    if (arguments.level.value_or(stream->finest_level) < stream->finest_level)
        throw support::Failure(arguments.input, cut);
    std::cerr << "furl: " << support::printable(arguments.input) << ": " << cut << '\n';
    return arguments.level.value_or(stream->finest_level);
}

furl::AnyGrid decode_blob(const DecodeArguments& arguments, const support::Stored& stored,
                          const furl::Metadata& metadata, int level, const furl::Execution& execution) {
    const furl::Words words = stored.blob.words(), book = stored.public_codebook.words();
    const furl::Codec codec = must(furl::inspect(words), arguments.input).codec;
    if (arguments.no_error_map && codec != furl::Codec::codebook)
        throw support::Failure(arguments.input, "--no-error-map is for codebook images, which this file does not hold");
    if (arguments.median > 0 && !support::holds_heights(codec))
        throw support::Failure(arguments.input, "--median is for heights, which this file does not hold");

    furl::AnyGrid grid =
        arguments.gpu
            ? support::gpu_decode(words, level, {.public_codebook = book, .error_map = !arguments.no_error_map})
            : must(arguments.no_error_map ? furl::codebook::decode_without_error_map(words, level, execution, book)
                                          : furl::decode(words, level, execution, book),
                   arguments.input);
    if (const auto heights = arguments.median > 0 ? support::height_info(words) : std::nullopt) {
        const double scale = std::abs(support::number_in(metadata, "scale").value_or(1));
        must(furl::height::median_filter(grid.mutable_view(),
                                         {arguments.median / scale, heights->no_data, heights->shared_edges}),
             arguments.input);
    }
    return grid;
}

/// Texels are now `factor` times as large, and the first starts at `origin` of the old ones.
void move_grid(glm::dvec4 factor, glm::dvec2 origin, furl::Metadata& metadata) {
    std::vector<double> spacing = support::numbers_in(metadata, "spacing"),
                        transform = support::numbers_in(metadata, "geotransform");
    for (int axis = 0; axis < std::min<int>(static_cast<int>(spacing.size()), 4); ++axis) spacing[axis] *= factor[axis];
    if (!spacing.empty()) metadata["spacing"] = support::numbers_text(spacing);
    if (transform.size() != 6) return;
    for (const int term : {0, 3}) {
        for (int axis = 0; axis < 2; ++axis) {
            transform[term] += transform[term + 1 + axis] * origin[axis];
            transform[term + 1 + axis] *= factor[axis];
        }
    }
    metadata["geotransform"] = support::numbers_text(transform);
}

support::Raster one_blob(const DecodeArguments& arguments, const furl::FileReader& file) {
    const furl::DirectoryEntry& entry = support::choose_entry(arguments.input, file.directory(), arguments.image);
    const support::Stored stored = support::read_stored(arguments.input, file, entry);
    const int level = choose_level(arguments, stored.blob.words());
    ProgressBar bar;
    support::Source decoded{decode_blob(arguments, stored, entry.metadata, level, bar.execution(arguments.threads)),
                            entry.metadata};

    // The cells of heights are exactly doubled, and leave out the last row or column of an odd size.
    const furl::BlobInfo info = must(furl::inspect(stored.blob.words()));
    glm::dvec4 factor = glm::dvec4(info.shape.extent) / glm::dvec4(decoded.grid.shape().extent);
    for (int axis = 0; support::holds_heights(info.codec) && axis < 2; ++axis)
        factor[axis] = std::min<unsigned>(1U << level, std::bit_floor<unsigned>(info.shape.extent[axis]));
    move_grid(factor, {0, 0}, decoded.metadata);
    return support::in_memory(std::move(decoded));
}

support::Raster one_overview(const DecodeArguments& arguments, const support::Tiles& tiles) {
    const int overview = arguments.level.value_or(0);
    support::Raster raster = tiles.raster(overview, arguments.gpu ? 1 : arguments.threads,
                                          [&arguments, metadata = tiles.metadata()](const support::Stored& stored) {
                                              stop_if_interrupted();
                                              return decode_blob(arguments, stored, metadata, 0, {.threads = 1});
                                          });
    // An overview's heights stand on the source's samples, and its texels cover them.
    const double factor = std::exp2(overview);
    move_grid({factor, factor, 1, 1}, glm::dvec2(tiles.tiling().shared_edges ? (1 - factor) / 2 : 0), raster.metadata);
    return raster;
}

furl::Window choose_window(const DecodeArguments& arguments, const support::Raster& raster) {
    const std::vector<int>& given = arguments.window;
    if (given.empty()) return raster.whole();
    const furl::Window window{{given[0], given[1]}, {given[2], given[3]}};
    const glm::ivec2 room = raster.whole().extent - window.origin;
    if (window.extent != glm::min(glm::max(window.extent, 1), room) || std::min(room.x, room.y) < 1)
        throw support::Failure(arguments.input, "the window does not lie within its " + to_string(raster.shape));
    return window;
}

}  // namespace

void decode(const DecodeArguments& arguments) {
    support::refuse_to_overwrite(arguments.input, arguments.output);
    const auto file = must(furl::FileReader::open(support::Path(arguments.input)), arguments.input);
    const std::string device = arguments.gpu ? support::gl_description() : "the CPU";
    std::optional<support::Tiles> tiles;
    if (support::is_tiled(file) && !arguments.image) tiles.emplace(arguments.input, file);

    const support::Stopwatch opening;
    support::Raster raster = tiles ? one_overview(arguments, *tiles) : one_blob(arguments, file);
    double seconds = opening.seconds();
    const furl::Window window = choose_window(arguments, raster);
    move_grid(glm::dvec4(1), window.origin, raster.metadata);
    furl::Shape shape = raster.shape;
    shape.extent = {window.extent, shape.extent.z, shape.extent.w};

    const auto writer = support::create_raster(arguments.output, shape, raster.metadata);
    const auto pieces = support::pieces_of(window, shape, tiles ? tiles->tiling().side : 256);
    {
        ProgressBar bar;
        for (std::size_t i = 0; i < pieces.size(); ++i) {
            const support::Stopwatch stopwatch;
            const furl::AnyGrid piece = raster.read(pieces[i]);
            seconds += stopwatch.seconds();
            writer->write(pieces[i].origin - window.origin, piece.view());
            stop_if_interrupted();
            bar.show(static_cast<double>(i + 1) / static_cast<double>(pieces.size()));
        }
    }
    writer->commit();
    std::cout << support::printable(arguments.output) << ": " << to_string(shape) << "; decoded in "
              << speed_text(seconds, shape.texels()) << ", on " << device << '\n';
}

}  // namespace cli
