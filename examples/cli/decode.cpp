#include <iostream>

#include <furl/furl.hpp>
#include "commands.hpp"
#include "figures.hpp"
#include "progress_bar.hpp"
#include "support/formats/raster_writer.hpp"
#include "support/gl/context.hpp"
#include "support/gl/gpu_decode.hpp"
#include "support/stored/tiled_raster.hpp"
#include "support/text.hpp"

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
    support::warn(arguments.input, cut);
    return arguments.level.value_or(stream->finest_level);
}

furl::AnyGrid decode_blob(const DecodeArguments& arguments, const support::Stored& stored, int level,
                          const furl::Execution& execution) {
    const furl::Words words = stored.blob.words(), book = stored.public_codebook.words();
    const furl::Codec codec = must(furl::inspect(words), arguments.input).codec;
    if (arguments.no_error_map && codec != furl::Codec::codebook)
        throw support::Failure(arguments.input, "--no-error-map is for codebook images, which this file does not hold");
    if (arguments.median > 0 && !support::holds_heights(codec))
        throw support::Failure(arguments.input, "--median is for heights, which this file does not hold");

    return arguments.gpu
               ? support::gpu_decode(words, level, {.public_codebook = book, .error_map = !arguments.no_error_map})
               : must(arguments.no_error_map ? furl::codebook::decode_without_error_map(words, level, execution, book)
                                             : furl::decode(words, level, execution, book),
                      arguments.input);
}

void smooth(const DecodeArguments& arguments, const furl::Metadata& metadata, bool shared_edges, furl::AnyGrid& grid) {
    must(furl::height::median_filter(grid.mutable_view(), {support::stored_bound(arguments.median, metadata),
                                                           support::number_in(metadata, "no_data"), shared_edges}),
         arguments.input);
}

support::Raster one_blob(const DecodeArguments& arguments) {
    const auto file = must(furl::FileReader::open(support::Path(arguments.input)), arguments.input);
    const furl::DirectoryEntry& entry = support::choose_entry(arguments.input, file.directory(), arguments.image);
    const support::Stored stored = support::read_stored(arguments.input, file, entry);
    const int level = choose_level(arguments, stored.blob.words());
    ProgressBar bar;
    support::Source decoded{decode_blob(arguments, stored, level, bar.execution(arguments.threads)),
                            support::metadata_for(arguments.input, file, entry)};
    if (const auto heights = arguments.median > 0 ? support::height_info(stored.blob.words()) : std::nullopt) {
        if (heights->no_data) decoded.metadata.emplace("no_data", support::numbers_text(std::array{*heights->no_data}));
        smooth(arguments, decoded.metadata, heights->shared_edges, decoded.grid);
    }

    // The cells of heights are exactly doubled, and leave out the last row or column of an odd size.
    const furl::BlobInfo info = must(furl::inspect(stored.blob.words()));
    glm::dvec4 factor = glm::dvec4(info.shape.extent) / glm::dvec4(decoded.grid.shape().extent);
    for (int axis = 0; support::holds_heights(info.codec) && axis < 2; ++axis)
        factor[axis] = std::min<unsigned>(1U << level, std::bit_floor<unsigned>(info.shape.extent[axis]));
    support::move_grid(factor, {0, 0}, decoded.metadata);
    return support::in_memory(std::move(decoded));
}

support::Raster one_overview(const DecodeArguments& arguments, const support::Tiles& tiles) {
    const int overview = arguments.level.value_or(0);
    support::Raster raster = tiles.raster(
        overview, arguments.gpu ? 1 : arguments.threads,
        [&arguments](const support::Stored& stored) { return decode_blob(arguments, stored, 0, {.threads = 1}); });
    if (arguments.median == 0) return raster;
    // With one more sample all round, so that neither tiles nor pieces show.
    raster.read = [&arguments, whole = raster](const furl::Window& window) {
        const glm::ivec2 origin = glm::max(window.origin - 1, 0);
        furl::AnyGrid wider =
            whole.read({origin, glm::min(window.origin + window.extent + 1, whole.whole().extent) - origin});
        smooth(arguments, whole.metadata, false, wider);
        return furl::AnyGrid::copy_of(support::part_of(wider.view(), {window.origin - origin, window.extent}));
    };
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
    const auto tiles = arguments.image ? std::nullopt : support::Tiles::open(arguments.input);
    const std::string device = arguments.gpu ? support::gl_description() : "the CPU";

    const support::Stopwatch opening;
    support::Raster raster = tiles ? one_overview(arguments, *tiles) : one_blob(arguments);
    double seconds = opening.seconds();
    const furl::Window window = choose_window(arguments, raster);
    support::move_grid(glm::dvec4(1), window.origin, raster.metadata);
    furl::Shape shape = raster.shape;
    shape.extent = {window.extent, shape.extent.z, shape.extent.w};

    const auto writer = support::create_raster(arguments.output, shape, raster.metadata);
    const auto pieces = support::pieces_of(window, shape, tiles ? tiles->tiling().side : 256);
    {
        ProgressBar bar;
        for (std::size_t i = 0; i < pieces.size(); ++i) {
            const support::Stopwatch stopwatch;
            support::with_window(raster, pieces[i], [&](const furl::AnyView& piece) {
                seconds += stopwatch.seconds();
                writer->write(pieces[i].origin - window.origin, piece);
            });
            bar.show(static_cast<double>(i + 1) / static_cast<double>(pieces.size()));
        }
    }
    writer->commit();
    std::cout << support::printable(arguments.output) << ": " << to_string(shape) << "; decoded in "
              << speed_text(seconds, shape.texels()) << ", on " << device << '\n';
}

}  // namespace cli
