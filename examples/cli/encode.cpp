#include "collection.hpp"
#include "support/failure.hpp"
#include "support/furl.hpp"
#include "support/source.hpp"

namespace cli {
namespace {

using support::must;

furl::Result<furl::Blob> encode_heights(const EncodeArguments& arguments, const support::Source& source,
                                        const furl::Execution& execution) {
    namespace height = furl::height;
    const furl::Shape& shape = source.grid.shape();
    if (shape.format.channels >= 3) {
        return furl::Error{furl::ErrorCode::invalid_argument,
                           "it is a colour image: if its colours encode heights, say how with --input-encoding"};
    }
    // The bound is in the heights' own units, and the stored samples may be scaled.
    const double scale = std::abs(source.number("scale").value_or(1));
    if (!(scale > 0) || !std::isfinite(scale))
        return furl::Error{furl::ErrorCode::invalid_argument, "its scale is " + source.metadata.at("scale")};
    const auto stored = [&](double bound) {
        return bound / scale * scale > bound ? std::nextafter(bound / scale, 0.0) : bound / scale;
    };
    if (arguments.resident) {
        return height::resident::encode(source.grid.view(), {stored(arguments.max_error), source.number("no_data"),
                                                             arguments.shared_edges, arguments.mips, execution});
    }
    height::Options options{stored(arguments.max_error), {}, source.number("no_data"), arguments.shared_edges};
    for (const double bound : arguments.coarse_max_errors) options.coarse_max_errors.push_back(stored(bound));
    if (arguments.prediction != "fitted")
        options.prediction =
            arguments.prediction == "neville2" ? height::Prediction::neville2 : height::Prediction::neville4;
    if (arguments.entropy == "zlib") options.entropy = height::Entropy::packed_zlib;
    options.execution = execution;
    return height::encode(source.grid.view(), options);
}

furl::Result<furl::Blob> encode_adaptive(const EncodeArguments& arguments, const furl::AnyView& grid,
                                         std::size_t overhead_bytes, const furl::Execution& execution) {
    const std::vector<double>& given = arguments.empty_value;
    if (given.size() > 1 && std::ssize(given) != grid.shape.format.channels)
        throw UsageError("--empty takes one value, or one for each channel");
    glm::dvec4 empty(given.empty() ? 0 : given[0]);
    for (int c = 0; c < std::ssize(given); ++c) empty[c] = given[c];
    return furl::adaptive::encode(
        grid, {arguments.max_error, arguments.rms_error, arguments.bpp, overhead_bytes, empty, arguments.cell_size,
               arguments.max_atlas_size, arguments.mips, arguments.color_space, execution});
}

furl::Result<furl::Blob> encode_vq(const EncodeArguments& arguments, const furl::AnyView& grid,
                                   std::size_t overhead_bytes, const furl::Execution& execution) {
    furl::vq::Options options{.codewords = arguments.codewords,
                              .bpp = arguments.bpp,
                              .overhead_bytes = overhead_bytes,
                              .mips = arguments.mips,
                              .color_space = arguments.color_space,
                              .execution = execution};
    const std::vector<int>& block = arguments.block;
    if (block.size() == 1 || block.size() > 3) throw UsageError("--block takes two or three sides, as in 4x4 or 2x2x2");
    if (!block.empty()) options.block = glm::ivec3(block[0], block[1], block.size() == 3 ? block[2] : 1);
    const furl::File earlier =
        arguments.codebook.empty() ? furl::File() : must(furl::load(arguments.codebook), arguments.codebook);
    if (!earlier.blobs.empty()) options.codebook_of = earlier.blobs[0].blob.words();
    return furl::vq::encode(grid, options);
}

furl::Result<furl::Blob> encode_one(const EncodeArguments& arguments, const support::Source& source,
                                    std::size_t overhead_bytes, const furl::Execution& execution) {
    if (arguments.codec == "adaptive") return encode_adaptive(arguments, source.grid.view(), overhead_bytes, execution);
    if (arguments.codec == "vq") return encode_vq(arguments, source.grid.view(), overhead_bytes, execution);
    if (arguments.codec == "height") return encode_heights(arguments, source, execution);
    return furl::rle::encode(source.grid.view(), {.colors = arguments.colors,
                                                  .max_error = arguments.max_error,
                                                  .bpp = arguments.bpp,
                                                  .overhead_bytes = overhead_bytes,
                                                  .mips = arguments.mips,
                                                  .color_space = arguments.color_space,
                                                  .execution = execution});
}

}  // namespace

void encode(const EncodeArguments& arguments) {
    Output output(arguments.output, arguments.inputs, arguments.deflate);
    if (arguments.codec == "codebook") return encode_collection(arguments, output);
    output.encode_inputs(arguments.read, arguments.threads,
                         [&](furl::NamedBlob named, const support::Source& source,
                             const furl::Execution& execution) -> furl::Result<furl::NamedBlob> {
                             // Each input pays for a whole directory, which is at least its share of the real one.
                             auto blob = encode_one(arguments, source, furl::file_overhead({{named}}), execution);
                             if (!blob) return blob.error();
                             named.blob = std::move(*blob);
                             return named;
                         });
    output.finish();
}

}  // namespace cli
