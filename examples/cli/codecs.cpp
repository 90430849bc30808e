#include "codecs.hpp"

namespace cli {
namespace {

using support::must;

furl::Result<furl::Blob> encode_heights(const EncodeArguments& arguments, const furl::AnyView& grid,
                                        const furl::Metadata& metadata, const furl::Execution& execution) {
    namespace height = furl::height;
    const furl::Shape& shape = grid.shape;
    if (shape.format.channels >= 3) {
        return furl::Error{furl::ErrorCode::invalid_argument,
                           "it is a colour image: if its colours encode heights, say how with --input-encoding"};
    }
    if (shape.format.channels == 2) {
        return furl::Error{furl::ErrorCode::invalid_argument,
                           "it has a second channel: make its voids a value with gdalwarp -dstnodata, or drop it with "
                           "gdal_translate -b 1"};
    }
    const auto stored = [&](double bound) { return support::stored_bound(bound, metadata); };
    if (arguments.resident) {
        return height::resident::encode(grid, {stored(arguments.max_error), support::number_in(metadata, "no_data"),
                                               arguments.shared_edges, arguments.mips, execution});
    }
    height::Options options{
        stored(arguments.max_error), {}, support::number_in(metadata, "no_data"), arguments.shared_edges};
    for (const double bound : arguments.coarse_max_errors) options.coarse_max_errors.push_back(stored(bound));
    if (arguments.prediction != "fitted")
        options.prediction =
            arguments.prediction == "neville2" ? height::Prediction::neville2 : height::Prediction::neville4;
    if (arguments.entropy == "zlib") options.entropy = height::Entropy::packed_zlib;
    options.execution = execution;
    return height::encode(grid, options);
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
    if (!earlier.blobs.empty()) {
        options.codebook_of = earlier.blobs[0].blob.words();
        must(furl::vq::detail::View::open(options.codebook_of), arguments.codebook);
    }
    return furl::vq::encode(grid, options);
}

furl::Result<furl::Blob> encode_blob(const EncodeArguments& arguments, const furl::AnyView& grid,
                                     const furl::Metadata& metadata, std::size_t overhead_bytes,
                                     const furl::Execution& execution) {
    if (arguments.codec == "adaptive") return encode_adaptive(arguments, grid, overhead_bytes, execution);
    if (arguments.codec == "vq") return encode_vq(arguments, grid, overhead_bytes, execution);
    if (arguments.codec == "height") return encode_heights(arguments, grid, metadata, execution);
    return furl::rle::encode(grid, {.colors = arguments.colors,
                                    .max_error = arguments.max_error,
                                    .bpp = arguments.bpp,
                                    .overhead_bytes = overhead_bytes,
                                    .mips = arguments.mips,
                                    .color_space = arguments.color_space,
                                    .execution = execution});
}

}  // namespace

std::optional<furl::ColorSpace> color_space_of(const EncodeArguments& arguments, const furl::Metadata& metadata) {
    return arguments.color_space ? arguments.color_space : support::color_space_of(metadata);
}

void warn_of_lost_voids(const std::string& input, const furl::Metadata& metadata) {
    if (metadata.contains("no_data"))
        support::warn(input, "only the height codec keeps no-data apart, so here the edges of voids will blur");
}

bool may_blur_voids(const EncodeArguments& arguments) {
    const bool lossy = arguments.max_error + arguments.rms_error + arguments.bpp + arguments.colors > 0 ||
                       arguments.codec == "vq" || arguments.codec == "codebook";
    return arguments.codec != "height" && (lossy || arguments.mips || arguments.tile > 0);
}

furl::Result<furl::NamedBlob> encode_named(EncodeArguments arguments, furl::NamedBlob named, const furl::AnyView& grid,
                                           const furl::Metadata& metadata, const furl::Execution& execution) {
    arguments.color_space = color_space_of(arguments, metadata);
    // Each blob pays for a whole directory, which is at least its share of the real one.
    auto blob = encode_blob(arguments, grid, metadata, furl::file_overhead({{named}}), execution);
    if (!blob) return blob.error();
    named.blob = std::move(*blob);
    return named;
}

furl::codebook::Options codebook_options(const EncodeArguments& arguments) {
    const std::vector<int>& block = arguments.block;
    if (!block.empty() && (block.size() > 2 || block.front() != block.back() || (block[0] != 8 && block[0] != 16)))
        throw UsageError("--block takes 8 or 16 for codebook");
    return {.bpp = arguments.bpp,
            .block = block.empty() ? 0 : block[0],
            .error_map = !arguments.no_error_map,
            .affine = !arguments.no_affine,
            .exhaustive = arguments.exhaustive,
            .mips = arguments.mips,
            .color_space = arguments.color_space};
}

furl::codebook::Survey start_survey(const EncodeArguments& arguments, const furl::codebook::Options& options) {
    furl::codebook::Survey survey(options, arguments.categories);
    for (const std::string& example : arguments.examples) {
        support::refuse_to_overwrite(example, arguments.output);
        must(survey.add_example(support::read_source(example, arguments.read).grid.view()), example);
    }
    return survey;
}

}  // namespace cli
