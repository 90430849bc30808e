#include <iostream>

#include "commands.hpp"
#include "figures.hpp"
#include "progress_bar.hpp"
#include "support/failure.hpp"
#include "support/furl.hpp"
#include "support/gl_context.hpp"
#include "support/gpu_decode.hpp"
#include "support/source.hpp"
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
    std::cerr << "furl: " << support::printable(arguments.input) << ": " << cut << '\n';
    return arguments.level.value_or(stream->finest_level);
}

furl::Result<furl::AnyGrid> decode_level(const DecodeArguments& arguments, const support::Stored& stored, int level) {
    const furl::Words words = stored.blob.words(), book = stored.public_codebook.words();
    if (arguments.gpu)
        return support::gpu_decode(words, level, {.public_codebook = book, .error_map = !arguments.no_error_map});
    ProgressBar bar;
    if (arguments.no_error_map)
        return furl::codebook::decode_without_error_map(words, level, bar.execution(arguments.threads), book);
    return furl::decode(words, level, bar.execution(arguments.threads), book);
}

void smooth(const DecodeArguments& arguments, furl::Words words, support::Source& decoded) {
    const auto info = support::height_info(words);
    if (!info) throw support::Failure(arguments.input, "--median is for heights, which this file does not hold");
    const double scale = std::abs(decoded.number("scale").value_or(1));
    must(furl::height::median_filter(decoded.grid.mutable_view(),
                                     {arguments.median / scale, info->no_data, info->shared_edges}),
         arguments.input);
}

void scale_spacing(const furl::BlobInfo& info, support::Source& decoded) {
    if (!decoded.metadata.contains("spacing")) return;
    std::vector<double> spacing = support::parse_numbers(decoded.metadata["spacing"]);
    for (int axis = 0; axis < std::min<int>(static_cast<int>(spacing.size()), 4); ++axis)
        spacing[axis] *= static_cast<double>(info.shape.extent[axis]) / decoded.grid.shape().extent[axis];
    decoded.metadata["spacing"] = support::numbers_text(spacing);
}

/// A coarser level has larger cells. Those of heights are exactly doubled, and leave out the last row or column of an
/// odd size.
void scale_georeferencing(const furl::BlobInfo& info, int level, support::Source& decoded) {
    if (!decoded.metadata.contains("geotransform") || level == 0) return;
    std::vector<double> transform = support::parse_numbers(decoded.metadata["geotransform"]);
    if (transform.size() != 6) return;
    const bool heights = support::holds_heights(info.codec);
    for (int axis = 0; axis < 2; ++axis) {
        const int side = info.shape.extent[axis];
        const double factor = heights ? std::min<unsigned>(1U << level, std::bit_floor<unsigned>(side))
                                      : static_cast<double>(side) / decoded.grid.shape().extent[axis];
        for (const int term : {1, 4}) transform[term + axis] *= factor;
    }
    decoded.metadata["geotransform"] = support::numbers_text(transform);
}

}  // namespace

void decode(const DecodeArguments& arguments) {
    support::refuse_to_overwrite(arguments.input, arguments.output);
    const auto file = must(furl::FileReader::open(support::Path(arguments.input)), arguments.input);
    const furl::DirectoryEntry& entry = support::choose_entry(arguments.input, file.directory(), arguments.image);
    const support::Stored stored = support::read_stored(arguments.input, file, entry);
    const furl::Blob& blob = stored.blob;
    const int level = choose_level(arguments, blob.words());
    if (arguments.no_error_map && must(furl::inspect(blob.words()), arguments.input).codec != furl::Codec::codebook)
        throw support::Failure(arguments.input, "--no-error-map is for codebook images, which this file does not hold");
    const std::string device = arguments.gpu ? support::gl_description() : "the CPU";

    const support::Stopwatch stopwatch;
    support::Source decoded{must(decode_level(arguments, stored, level), arguments.input), entry.metadata};
    const double seconds = stopwatch.seconds();

    if (arguments.median > 0) smooth(arguments, blob.words(), decoded);
    scale_spacing(must(furl::inspect(blob.words())), decoded);
    scale_georeferencing(must(furl::inspect(blob.words())), level, decoded);
    support::write_grid(arguments.output, decoded);
    std::cout << support::printable(arguments.output) << ": " << to_string(decoded.grid.shape()) << "; decoded in "
              << speed_text(seconds, decoded.grid.shape().texels()) << ", on " << device << '\n';
}

}  // namespace cli
