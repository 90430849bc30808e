// NIfTI 1 and 2, as one file or as .hdr with .img, each of which may be gzipped. nifti_clib reads the header.
#include "support/failure.hpp"
#include "support/formats/formats.hpp"
#include "volume_file.hpp"

#if FURL_HAS_NIFTI
#include <nifti2_io.h>

#include "support/formats/raw_file.hpp"
#include "support/formats/text_header.hpp"
#endif

namespace support {
namespace {

constexpr std::size_t first_nifti_header = 348, second_nifti_header = 540;

/// The first word of a header is its size, in either byte order. 0 if it is no such word.
std::size_t nifti_header_size(std::string_view start) {
    for (const bool big_endian : {false, true}) {
        const std::size_t size = number_of(std::as_bytes(std::span(start.substr(0, 4))), big_endian);
        if (start.size() >= 4 && (size == first_nifti_header || size == second_nifti_header)) return size;
    }
    return 0;
}

/// The other file of a pair, gzipped or not. Empty if there is none.
Path other_of_pair(const Path& path, const std::string& extension) {
    const Path plain = extension_of(path) == ".gz" ? path.parent_path() / path.stem() : path;
    const std::string name = lower_case(path_text(plain.stem())) + extension;
    for (const Path& file : namesakes_of(plain)) {
        if (const std::string found = lower_case(path_text(file.filename())); found == name || found == name + ".gz")
            return file;
    }
    return {};
}

bool is_nifti(const Path& path, std::string_view start) {
    const std::string extension = extension_of(extension_of(path) == ".gz" ? path.stem() : path);
    if (extension_of(path) == ".gz" && (extension == ".nii" || extension == ".hdr")) return true;
    if (extension == ".img") {
        const Path header = other_of_pair(path, ".hdr");
        return extension_of(header) == ".gz" || nifti_header_size(start_of(header)) != 0;
    }
    const std::size_t size = nifti_header_size(start), magic = size == first_nifti_header ? 344 : 4;
    return size != 0 && (extension == ".hdr" || (start.size() > magic && start.substr(magic).starts_with("n+")));
}

#if FURL_HAS_NIFTI

/// The whole file. With `most`, one that is gzipped may be only that long and then some padding.
std::vector<std::byte> unzipped(const Path& path, std::size_t most) {
    constexpr std::size_t most_padding = 1 << 20;
    std::vector<std::byte> bytes = read_bytes(path);
    return extension_of(path) == ".gz" ? inflate_samples(path, bytes, most + most_padding) : bytes;
}

void read_nifti_placement(const nifti_image& image, Source& source) {
    const int dimensions = source.grid.shape().dimensions;
    source.metadata["spacing"] = numbers_text(std::span<const double>(image.pixdim + 1, dimensions));
    const std::map<int, std::string> units{
        {NIFTI_UNITS_METER, "m"}, {NIFTI_UNITS_MM, "mm"}, {NIFTI_UNITS_MICRON, "um"}};
    if (units.contains(image.xyz_units)) source.metadata["spacing_unit"] = units.at(image.xyz_units);
    if (image.sform_code <= 0 && image.qform_code <= 0) return;
    const auto& to_space = (image.sform_code > 0 ? image.sto_xyz : image.qto_xyz).m;
    std::vector<double> directions;
    for (int i = 0; i < 3 * dimensions; ++i) {
        const double spacing = image.pixdim[1 + i / 3];
        directions.push_back(spacing != 0 ? to_space[i % 3][i / 3] / spacing : 0);
    }
    place_volume(source, "right-anterior-superior", directions,
                 std::array{to_space[0][3], to_space[1][3], to_space[2][3]});
}

using NiftiImage = std::unique_ptr<nifti_image, void (*)(nifti_image*)>;

/// From the bytes and not by the file's name, which nifti_clib has rules of its own for.
NiftiImage read_nifti_header(const Path& path, std::size_t& size, bool& is_one_file) {
    std::array<char, second_nifti_header> start{};
    const std::unique_ptr<gzFile_s, int (*)(gzFile)> file(gzopen(path.string().c_str(), "rb"), gzclose);
    const int found = file ? gzread(file.get(), start.data(), start.size()) : 0;
    size = nifti_header_size({start.data(), start.size()});
    if (size == 0 || std::cmp_less(found, size)) throw Failure(path, "it has no NIfTI header that can be read");
    is_one_file = std::string_view(&start[size == first_nifti_header ? 344 : 4], 2) == "n+";
    nifti_set_debug_level(0);
    nifti_1_header first{};
    nifti_2_header second{};
    std::memcpy(&first, start.data(), sizeof first);
    std::memcpy(&second, start.data(), sizeof second);
    // nifti_clib trusts the second version's number of dimensions, and prints complaints of its own about the rest.
    const Bytes bytes = std::as_bytes(std::span(start));
    const bool is_first = size == first_nifti_header, big_endian = number_of(bytes.first(4)) == size;
    const auto field = [&](std::size_t offset, std::size_t width) {
        return number_of(bytes.subspan(offset, width), big_endian);
    };
    const std::uint64_t dimensions = is_first ? field(40, 2) : field(16, 8),
                        width = is_first ? field(42, 2) : field(24, 8);
    // It also swaps the bytes as those of the version that the signature names, whatever the size.
    const bool signature_fits = is_first ? NIFTI_VERSION(first) <= 1 : NIFTI_VERSION(second) == 2;
    if (!signature_fits || dimensions < 1 || dimensions > 7 || width < 1 ||
        width > (is_first ? INT16_MAX : INT32_MAX) ||
        nifti_is_valid_datatype(static_cast<int>(field(is_first ? 70 : 12, 2))) == 0)
        throw Failure(path, "its header is corrupt, or has a type of sample that NIfTI does not know");
    NiftiImage image(is_first ? nifti_convert_n1hdr2nim(first, nullptr) : nifti_convert_n2hdr2nim(second, nullptr),
                     nifti_image_free);
    if (!image) throw Failure(path, "it has no NIfTI header that can be read");
    // In Analyze files, SPM keeps a scale and an offset where NIfTI later put its own, and nifti_clib leaves them out.
    if (is_first && NIFTI_VERSION(first) == 0) {
        const auto real = [&](std::size_t offset) {
            const auto value = std::bit_cast<float>(static_cast<std::uint32_t>(field(offset, 4)));
            return std::isfinite(value) ? value : 0;
        };
        image->scl_slope = real(112);
        image->scl_inter = real(116);
    }
    return image;
}

Source read_nifti(const Path& given) {
    using furl::Scalar;
    readable_size(given);
    const bool is_data = extension_of(extension_of(given) == ".gz" ? given.stem() : given) == ".img";
    const Path path = is_data ? other_of_pair(given, ".hdr") : given;
    note_read(path);
    std::size_t header_size = 0;
    bool is_one_file = false;
    const NiftiImage image = read_nifti_header(path, header_size, is_one_file);
    const std::map<int, furl::TexelFormat> formats{
        {DT_UINT8, {Scalar::u8}},    {DT_INT8, {Scalar::i8}},     {DT_UINT16, {Scalar::u16}},
        {DT_INT16, {Scalar::i16}},   {DT_UINT32, {Scalar::u32}},  {DT_INT32, {Scalar::i32}},
        {DT_UINT64, {Scalar::f64}},  {DT_INT64, {Scalar::f64}},   {DT_FLOAT32, {Scalar::f32}},
        {DT_FLOAT64, {Scalar::f64}}, {DT_RGB24, {Scalar::u8, 3}}, {DT_RGBA32, {Scalar::u8, 4}}};
    if (!formats.contains(image->datatype))
        throw Failure(path, std::string("its samples are ") + nifti_datatype_string(image->datatype) +
                                ", which Furl does not take");
    const glm::i64vec3 extent = glm::clamp(glm::i64vec3(image->nx, image->ny, image->ndim > 2 ? image->nz : 1),
                                           glm::i64vec3(1), glm::i64vec3(INT32_MAX));
    furl::Shape shape{formats.at(image->datatype), image->ndim > 2 ? 3 : 2, {extent, 1}};
    // The fifth axis has the components of a vector or a tensor.
    const std::int64_t components = image->ndim >= 5 ? std::max<std::int64_t>(image->nu, 1) : 1;
    if (components > 1 && (components > 4 || shape.format.channels > 1))
        throw Failure(path, "it holds vectors of " + std::to_string(components) +
                                " components, and Furl takes up to four: split them with c3d -mcs");
    shape.format.channels *= static_cast<int>(components);
    must(furl::check_shape(shape), path);
    if (std::cmp_not_equal(image->nvox, shape.texels() * components))
        throw Failure(path, "it holds a series of volumes, and Furl takes one: fslsplit or fslroi picks it");

    // nifti_clib's own loader would turn NaNs into zeros, and fill a truncated file with them.
    const Path data_path = is_one_file ? path : (is_data ? given : other_of_pair(path, ".img"));
    if (data_path.empty())
        throw Failure(path, "its data file " + path_text(Path(path).replace_extension(".img")) + " is missing");
    // In one file, four bytes follow the header, whatever smaller offset it gives.
    const auto offset = static_cast<std::size_t>(std::clamp<std::int64_t>(
        image->iname_offset, is_one_file ? static_cast<std::int64_t>(header_size) + 4 : 0, INT32_MAX));
    const std::vector<std::byte> data = unzipped(data_path, offset + shape.bytes());
    const Bytes samples = clipped(data, offset, shape.bytes());
    if (data.size() >= offset + 2 * shape.bytes() &&
        std::any_of(data.begin() + static_cast<std::ptrdiff_t>(offset + shape.bytes()), data.end(),
                    [](std::byte byte) { return byte != std::byte{0}; }))
        warn(data_path, "it has far more data than its header says, and the rest is not read");
    constexpr int most_significant_first = 2;
    const bool big_endian = image->byteorder == most_significant_first,
               is_64_bits = image->datatype == DT_INT64 || image->datatype == DT_UINT64;
    Source source{is_64_bits ? grid_from_int64(path, shape, samples, big_endian, image->datatype == DT_INT64)
                             : grid_from_bytes(path, shape, samples, big_endian)};
    if (components > 1) {
        source.grid = interleaved(source.grid, shape.texels());
        source.metadata["samples"] = "data";
    }

    read_nifti_placement(*image, source);
    if (image->scl_slope != 0 && (image->scl_slope != 1 || image->scl_inter != 0)) {
        source.metadata["scale"] = numbers_text(std::array{image->scl_slope});
        source.metadata["offset"] = numbers_text(std::array{image->scl_inter});
    }
    return source;
}

constexpr const char* nifti_obstacle = "";

#else

constexpr const char* nifti_obstacle = "reading NIfTI needs nifti_clib, and this furl was built without it";

Source read_nifti(const Path& path) {
    throw Failure(path, nifti_obstacle);
}

#endif

}  // namespace

Format nifti_format() {
    return {.name = "NIfTI",
            .extensions = {".nii", ".nii.gz"},
            .recognizes = is_nifti,
            .open = open_whole<read_nifti>,
            .obstacle = nifti_obstacle};
}

}  // namespace support
