#include <iostream>

#include "commands.hpp"
#include "common.hpp"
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
    if (!stream) must(furl::validate(words), arguments.input);
    if (!stream || stream->finest_level == 0) return arguments.level.value_or(0);
    const std::string cut = truncation_text(stream->finest_level);
    if (arguments.level.value_or(stream->finest_level) < stream->finest_level)
        throw support::Failure(arguments.input, cut);
    std::cerr << "furl: " << support::printable(arguments.input) << ": " << cut << '\n';
    return arguments.level.value_or(stream->finest_level);
}

void smooth(const DecodeArguments& arguments, furl::Words words, support::Source& decoded) {
    const auto info = height_info(words);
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
    const bool heights = info.codec == furl::Codec::height || info.codec == furl::Codec::height_resident;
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
    refuse_to_overwrite(arguments.input, arguments.output);
    const auto file = must(furl::FileReader::open(support::Path(arguments.input)), arguments.input);
    const furl::DirectoryEntry& entry = choose_entry(arguments.input, file.directory(), arguments.image);
    const furl::Blob blob = read_blob_or_start(arguments.input, file, entry);
    const int level = choose_level(arguments, blob.words());
    const std::string device = arguments.gpu ? support::gl_description() : "the CPU";

    const support::Stopwatch stopwatch;
    support::Source decoded{
        arguments.gpu
            ? support::gpu_decode(blob.words(), level)
            : must(furl::decode(blob.words(), level, ProgressBar().execution(arguments.threads)), arguments.input),
        entry.metadata};
    const double seconds = stopwatch.seconds();

    if (arguments.median > 0) smooth(arguments, blob.words(), decoded);
    scale_spacing(must(furl::inspect(blob.words())), decoded);
    scale_georeferencing(must(furl::inspect(blob.words())), level, decoded);
    support::write_grid(arguments.output, decoded);
    std::cout << support::printable(arguments.output) << ": " << to_string(decoded.grid.shape()) << "; decoded in "
              << speed_text(seconds, decoded.grid.shape().texels()) << ", on " << device << '\n';
}

}  // namespace cli
