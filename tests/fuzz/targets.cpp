#include "targets.hpp"

#include <furl/furl.hpp>
#include <furl/pager.hpp>
#include "support/bytes.hpp"
#include "support/failure.hpp"
#include "support/formats/formats.hpp"
#include "support/formats/gdal/declared_length.hpp"
#include "support/formats/gdal/xyz_check.hpp"
#include "support/formats/pictures/image_file.hpp"
#include "support/formats/pictures/picture_checks.hpp"
#include "support/formats/pictures/picture_quirks.hpp"
#include "support/formats/pictures/plain_bmp.hpp"
#include "support/formats/pictures/tiff_tags.hpp"
#include "support/formats/side_files.hpp"
#include "support/formats/source.hpp"
#include "support/scratch.hpp"

namespace test {
namespace {

using support::Bytes;
using support::must;
using Inputs = std::vector<std::vector<std::byte>>;
using namespace std::string_literals;

/// Larger levels are sound too, but only slow the search.
constexpr std::size_t most_texels = 3 << 12;

const furl::File& frozen_blobs() {
    static const furl::File file = [] {
        furl::File all = must(furl::load(FURL_FROZEN_FOLDER "/version-1.furl"));
        for (const char* path : {FURL_FROZEN_FOLDER "/heights-2.furl", FURL_FROZEN_FOLDER "/lightfield-1.furl"}) {
            const furl::File more = must(furl::load(path));
            all.blobs.insert(all.blobs.end(), more.blobs.begin(), more.blobs.end());
        }
        return all;
    }();
    return file;
}

std::vector<std::byte> bytes_of(const std::string& text) {
    const Bytes bytes = std::as_bytes(std::span(text));
    return {bytes.begin(), bytes.end()};
}

template <class Reader, class... Book>
void read_typed(furl::Words words, Book... book) {
    const auto reader = Reader::open(words, book...);
    if (!reader) return;
    using Coord = decltype(reader->extent());
    for (int i = 0; i < 24; ++i) {
        const int level = i % (reader->levels() + 1);
        reader->fetch(Coord(glm::ivec4(i, 5 * i, 3 * i, i) % 7) * reader->extent(level) / 6, level);
        reader->sample(glm::vec<Coord::length(), float>(0.047F * static_cast<float>(i)), 0.3F * static_cast<float>(i),
                       {static_cast<furl::Filter>(i % 3)});
    }
}

/// A texel type for each size of texel that the readers treat apart.
template <template <class, int> class Reader>
void read_textures(furl::Words words) {
    read_typed<Reader<glm::u8vec3, 2>>(words);
    read_typed<Reader<glm::u16vec4, 2>>(words);
    read_typed<Reader<std::uint8_t, 3>>(words);
    read_typed<Reader<glm::vec3, 3>>(words);
}

/// The bytes are a blob, and perhaps a public codebook after it.
FuzzTarget blob_target(furl::Codec codec, void (*read)(furl::Words, furl::Words)) {
    const auto run = [codec, read](Bytes bytes) {
        std::vector<std::uint32_t> all(bytes.size() / 4);
        std::copy_n(bytes.begin(), 4 * all.size(), reinterpret_cast<std::byte*>(all.data()));
        const auto info = furl::inspect(all);
        if (!info || info->codec != codec) return;
        // Apart, so that the sanitizer sees a read beyond either.
        const auto end = all.begin() + static_cast<std::ptrdiff_t>(std::min(all.size(), info->size_bytes / 4));
        const std::vector<std::uint32_t> words(all.begin(), end), book(end, all.end());
        (void)furl::validate(words, book);
        if (info->shape.texels() > 64 * most_texels) return;
        for (int level = info->levels - 1; level >= 0 && info->shape.at_level(level).texels() <= most_texels; --level)
            (void)furl::decode(words, level, {.threads = 1, .simd = level % 2 == 0}, book);
        if (furl::validate(book)) (void)furl::decode(book, 0, {.threads = 1});
        read(words, book);
    };
    const auto seeds = [codec] {
        Inputs inputs;
        for (const furl::NamedBlob& named : frozen_blobs().blobs) {
            if (furl::inspect(named.blob.words())->codec != codec) continue;
            inputs.emplace_back();
            for (const furl::NamedBlob& part : frozen_blobs().blobs) {
                const bool wanted = &part == &named || (named.metadata.contains("public_codebook") &&
                                                        part.name == named.metadata.at("public_codebook"));
                const Bytes bytes = std::as_bytes(part.blob.words());
                if (wanted) inputs.back().insert(inputs.back().end(), bytes.begin(), bytes.end());
            }
        }
        return inputs;
    };
    return {run, seeds};
}

void read_container(Bytes bytes) {
    const auto file = furl::FileReader::open(bytes);
    if (!file) return;
    for (const furl::DirectoryEntry& entry : file->directory().entries) {
        (void)file->read(entry);
        (void)file->read_start(entry, 100);
        (void)furl::codebook::read_public_codebook(*file, entry);
    }
    (void)furl::codebook::Collection::open(*file);
    const auto tiles = furl::TiledFile::open(*file);
    for (int overview = 0; tiles && overview < tiles->tiling().overviews(); ++overview) {
        (void)tiles->read(tiles->tiling().tile_at(overview, {1 << 20, 0}));
        (void)tiles->read_coarse_levels({overview}, 2);
    }
}

Inputs container_seeds() {
    const auto& blobs = frozen_blobs().blobs;
    const auto stream = std::find_if(blobs.begin(), blobs.end(),
                                     [](const furl::NamedBlob& named) { return named.name == "height-thesis"; });
    furl::File file{{{"tiles/0/0/0", stream->blob}, {"small", blobs[0].blob, {{"public_codebook", "public/0"}}}},
                    furl::codebook::Collection().metadata()};
    file.blobs.push_back({"public/0", furl::codebook::detail::pack_public({}, 8, {})});
    file.metadata.merge(furl::Tiling{{45, 34}, 64, true}.metadata());
    return {must(furl::save_to_memory(file)), must(furl::save_to_memory(file, {.deflate = true})),
            support::read_bytes(FURL_FROZEN_FOLDER "/tiles-2-heights.furl")};
}

/// Opens a tiled file lazily, and pages a corner of it.
void page_tiles(Bytes bytes) {
    const auto file = furl::TiledFile::open(bytes);
    const auto set = file ? file->tile_set() : file.error();
    if (!set) return;
    (void)file->metadata();
    (void)furl::shader_for(*set);
    const furl::Tiling& tiling = set->tiling;
    if (std::cmp_greater(tiling.side * tiling.side, most_texels)) return;
    const furl::Window corner{glm::max(tiling.extent - 20, 0), glm::min(tiling.extent, 20)};
    (void)file->decode(0, corner, {.threads = 1});
    auto pager = furl::Pager::open(*file, {64 << 10, 300});
    if (!pager) return;
    pager->want(0, corner);
    for (const furl::TileId& tile : pager->missing(9)) {
        (void)file->bounds(tile);
        pager->add(tile, file->read(tile));
    }
    pager->finish_frame();
    if (const auto colors = furl::TilesReader<glm::u8vec3>::open(*pager)) colors->sample_valid({0.99, 0.99}, 0.5F);
    if (const auto heights = furl::TilesReader<float>::open(*pager)) heights->normal({0.99, 0.99}, 0, {1, 1});
}

Inputs tiles_seeds() {
    return {support::read_bytes(FURL_FROZEN_FOLDER "/tiles-1.furl"),
            support::read_bytes(FURL_FROZEN_FOLDER "/tiles-2-heights.furl"),
            support::read_bytes(FURL_FROZEN_FOLDER "/tiles-2-codebook.furl"),
            support::read_bytes(FURL_FROZEN_FOLDER "/tiles-2-sparse.furl")};
}

/// The bytes are a file of this name, which `read` is given.
FuzzTarget file_target(const char* name, const std::vector<std::string>& texts, void (*read)(const support::Path&)) {
    const auto run = [name, read](Bytes bytes) {
        static const Scratch scratch;
        write_bytes(scratch / name, bytes);
        try {
            read(scratch / name);
        } catch (const support::Failure&) {  // NOLINT(bugprone-empty-catch): a refusal is a right answer
        }
        remove(scratch / name);
    };
    return {run, [texts] {
                Inputs inputs;
                std::transform(texts.begin(), texts.end(), std::back_inserter(inputs), bytes_of);
                return inputs;
            }};
}

/// With the reader of the format that lists `name`'s extension, whatever the bytes have come to look like.
FuzzTarget source_target(const char* name, const std::vector<std::string>& texts) {
    return file_target(name, texts, [](const support::Path& path) {
        const std::string extension = support::extension_of(path);
        const auto format = std::ranges::find_if(support::formats(), [&](const support::Format& each) {
            return std::ranges::count(each.extensions, extension) > 0 || each.name.ends_with(extension);
        });
        // A header may name any file as its data, and the fuzzer is to read none but its own.
        if ((extension == ".nrrd" || extension == ".mha") &&
            std::ranges::count(support::read_bytes(path), std::byte{'/'}) > 0)
            return;
        support::read_all(format->open(path, {}));
    });
}

/// The world file and the .prj of a picture, with a semicolon between them.
void read_place(const support::Path& world_file) {
    const std::vector<std::byte> bytes = support::read_bytes(world_file);
    const auto split = std::ranges::find(bytes, std::byte{';'});
    write_bytes(support::Path(world_file).replace_extension(".prj"), Bytes(split, bytes.end()));
    furl::Metadata metadata;
    support::read_world_and_projection(support::Path(world_file).replace_extension(".png"), metadata);
}

std::string big_endian_words(std::initializer_list<std::uint32_t> words) {
    std::string text;
    for (const std::uint32_t word : words) {
        for (int shift = 24; shift >= 0; shift -= 8) text += static_cast<char>(word >> shift);
    }
    return text;
}

std::vector<std::string> declared_length_seeds() {
    constexpr std::uint32_t name = 0x61000000;
    // Two records; two dimensions; one attribute; one variable of floats over both dimensions.
    const std::string netcdf = big_endian_words({2, 10, 2, 1, name, 0, 1, name, 3}) +
                               big_endian_words({12, 1, 1, name, 4, 1, 7}) +
                               big_endian_words({11, 1, 1, name, 2, 0, 1, 0, 0, 5, 12, 116});
    return {"CDF\1" + netcdf + std::string(24, '\1'),
            "SQLite format 3\0\2\0\1\1\0@  "s + big_endian_words({0, 1}) + std::string(480, '\0'),
            "MM\0*\0\0\0\10\0\1\203\16\0\14"s + big_endian_words({1, 26, 0, 0, 0}),
            "\x89HDF\r\n\32\n\2\10\10"s + std::string(37, '\0'),
            "UHL1" + std::string(43, ' ') + "00010001" + std::string(3387, ' '),
            "PCIDSK  " + std::string(23, ' ') + "1" + std::string(480, ' '),
            "RIFF\4\0\0\0WEBP"s};
}

/// A volume of 2 x 2 x 2 in each version, placed by a quaternion in the first and by a matrix in the second.
[[maybe_unused]] std::vector<std::string> nifti_seeds() {
    std::vector<std::byte> first(352 + 16), second(544 + 16);
    using support::put;
    put(first.data(), std::int32_t{348});
    put(&first[40], std::array<std::int16_t, 8>{3, 2, 2, 2, 1, 1, 1, 1});
    put(&first[70], std::array<std::int16_t, 2>{4, 16});
    put(&first[76], std::array<float, 11>{1, 1, 2, 3, 1, 1, 1, 1, 352, 2, 5});
    put(&first[252], std::int16_t{1});
    put(&first[256], std::array<float, 6>{0.5F, 0.5F, 0.5F, 7, 8, 9});
    put(&first[344], std::array{'n', '+', '1'});
    put(second.data(), std::int32_t{540});
    put(&second[4], std::array{'n', '+', '2', '\0', '\r', '\n', '\32', '\n'});
    put(&second[12], std::array<std::int16_t, 2>{4, 16});
    put(&second[16], std::array<std::int64_t, 8>{3, 2, 2, 2, 1, 1, 1, 1});
    put(&second[104], std::array<double, 4>{1, 1, 2, 3});
    put(&second[168], std::int64_t{544});
    put(&second[348], std::int32_t{1});
    put(&second[400], std::array<double, 12>{1, 0, 0, 7, 0, 2, 0, 8, 0, 0, 3, 9});
    return {std::string(support::as_text(first)), std::string(support::as_text(second))};
}

/// What is ours of reading images. The rest is stb_image's.
void read_image_tags(Bytes bytes) {
    support::upright(furl::AnyGrid({{}, 2, {3, 2, 1, 1}}), support::exif_tags(bytes).orientation);
    try {
        support::check_frames("fuzz.png", bytes);
        support::check_photoshop("fuzz.psd", bytes);
        support::Source picture{furl::AnyGrid({{furl::Scalar::u8, 4}, 2, {3, 2, 1, 1}})};
        support::correct_tga("fuzz.tga", bytes, picture);
        support::as_plain_bmp("fuzz.bmp", {bytes.begin(), bytes.end()});
    } catch (const support::Failure&) {  // NOLINT(bugprone-empty-catch): a refusal is a right answer
    }
}

Inputs image_tag_seeds() {
    const std::string tiff = "MM\0*\0\0\0\10\0\1\1\22\0\3\0\0\0\1\0\6\0\0\0\0\0\0"s;
    const std::string bmp = "BM\0\0\0\0\0\0\0\0\66\0\0\0\50\0\0\0\7\0\0\0\3\0\0\0\1\0\4\0\2"s + std::string(23, '\0');
    const std::string os2_bmp = "BM\0\0\0\0\0\0\0\0\40\0\0\0\14\0\0\0\2\0\1\0\1\0\1\0rgbRGB\100\0\0\0"s;
    const std::string gif = "GIF89a\1\0\1\0\200\0\0rgbRGB!\371\4abcd\0,\0\0\0\0\1\0\1\0\0\2\2D\1\0;"s;
    const std::string psd = "8BPS\0\1\0\0\0\0\0\0\0\4"s + big_endian_words({1, 1, 0x80003, 0, 20}) + "8BIM\4!\0\0"s +
                            big_endian_words({5, 1, 0x1000000, 8, 4, 0xFFFF0000}) + "\0\0rgba"s;
    const std::string tga = "\0\0\2\0\0\0\0\0\0\0\0\0\1\0\1\0\40\20bgra"s + std::string(495, '\0') +
                            "\26\0\0\0\0\0\0\0TRUEVISION-XFILE.\0"s;
    return {bytes_of(psd),
            bytes_of(tga),
            bytes_of(os2_bmp),
            bytes_of(gif),
            bytes_of(bmp + "\3\22\0\3ab\0\0\0\2\1\1\0\1"s),
            bytes_of("\xFF\xD8\xFF\xE1\0\"Exif\0\0"s + tiff),
            bytes_of("\x89PNG\r\n\32\n\0\0\0\32eXIf"s + tiff + "crc!\0\0\0\0IENDcrc!"s)};
}

}  // namespace

const std::map<std::string, FuzzTarget>& fuzz_targets() {
    using furl::Codec;
    using furl::Words;
    namespace height = furl::height;
    const std::string deflated_zeros = "x\x9C\x63\x60\x80\0\0\0\x08\0\x01"s;
    static const std::map<std::string, FuzzTarget> targets {
        {"container", {read_container, container_seeds}}, {"tiles", {page_tiles, tiles_seeds}},
            {"rle", blob_target(Codec::rle, [](Words words, Words) { read_textures<furl::rle::Reader>(words); })},
            {"vq", blob_target(Codec::vq, [](Words words, Words) { read_textures<furl::vq::Reader>(words); })},
            {"adaptive", blob_target(Codec::adaptive,
                                     [](Words words, Words) {
                                         read_textures<furl::adaptive::Reader>(words);
                                         read_typed<furl::adaptive::Reader<glm::u8vec3, 4>>(words);
                                         (void)furl::adaptive::atlas_of(words);
                                     })},
            {"codebook", blob_target(Codec::codebook,
                                     [](Words words, Words book) {
                                         read_typed<furl::codebook::Reader<glm::u8vec3>>(words, book);
                                     })},
            {"lightfield", blob_target(Codec::lightfield,
                                       [](Words words, Words) {
                                           read_typed<furl::lightfield::Reader<glm::u8vec3>>(words);
                                           read_typed<furl::lightfield::Reader<glm::u8vec4>>(words);
                                           read_typed<furl::lightfield::Reader<std::uint8_t>>(words);
                                           (void)furl::lightfield::inspect(words);
                                       })},
            {"height", blob_target(Codec::height,
                                   [](Words words, Words) {
                                       for (height::PassWords passes; passes.next(words);) continue;
                                   })},
            {"height-resident", blob_target(Codec::height_resident,
                                            [](Words words, Words) {
                                                read_typed<height::resident::Reader<float>>(words);
                                                read_typed<height::resident::Reader<std::int16_t>>(words);
                                            })},
            {"nrrd",
             source_target("fuzz.nrrd", {"NRRD0004\ntype: short\ndimension: 3\nsizes: 2 2 1\nspace directions: "
                                         "(1,0,0) (0,1,0) (0,0,2)\nendian: big\nencoding: gzip\n\n" +
                                             deflated_zeros,
                                         "NRRD0005\ntype: float\ndimension: 3\nsizes: 2 1 2\nkinds: vector domain "
                                         "domain\nspacings: nan 1 2\nline skip: 1\nbyte skip: 1\n"
                                         "scale:=2\nencoding: ascii\n\n#\n 1,5 2 3e4 nan\n",
                                         "NRRD0004\ntype: uchar\ndimension: 2\nsizes: 2 2\nbyte skip: "
                                         "-1\nencoding: raw\ndata file: fuzz.nrrd\n"})},
            {"metaimage",
             source_target("fuzz.mha", {"NDims = 3\nDimSize = 2 2 1\nElementType = MET_SHORT\nElementSpacing "
                                        "= 1 1 2,5\nCompressedData = True\nElementDataFile = LOCAL\n" +
                                            deflated_zeros,
                                        "NDims = 2\nDimSize = 1 2\nElementNumberOfChannels = 2\nHeaderSize = "
                                        "-1\nBinaryData = True\nElementByteOrderMSB = True\n"
                                        "ElementType = MET_UCHAR\nElementDataFile = LOCAL\nabcd"})},
            {"ascii-grid",
             source_target(
                 "fuzz.asc",
                 {"ncols 2\nnrows 2\nxllcenter 1\nyllcorner 2\ncellsize 0,5\nNODATA_value -9999\n1 -9999\n3 4\n",
                  "north: 2\nsouth:0\neast: 2\nwest: 0\nrows: 1\ncols: 2\nnull: x\ntype: int\nmultiplier: 2\n1 x\n",
                  "\xEF\xBB\xBFNCOLS\t1\r\nNROWS 2\r\ndx 1\r\ndy 2\r\n1,5e3 nan\r\n"})},
            {"netpbm", source_target("fuzz.pgm", {"P5\n# note\n2 2\n1023\n\1a\2b\3c\0d"s, "P6 1 2 255\r\nrgbRGB",
                                                  "P4 9 1\nab", "P1 3 1 010", "P3 1 1 15 1 2 # note\n3\n"})},
            {"radiance", source_target("fuzz.hdr", {"#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n-Y 1 +X 8\n\2\2\0\10"
                                                    "\210r\204g\4gggg\210b\210\200"s,
                                                    "#?RGBE\n\n+X 2 -Y 3\nrgb\200\1\1\1\2rgb\201rgb\202rgb\0"s})},
#if FURL_HAS_NIFTI
            {"nifti", source_target("fuzz.nii", nifti_seeds())},
#endif
            {"world-file", file_target("fuzz.pgw",
                                       {"2\n0\n0\n-2\n10.5\n2e3\n;GEOGCS[\"WGS 84\"]",
                                        "\xEF\xBB\xBF+0,5\r\n0\r\n0\r\n-0,5\r\n1\r\n2\r\n;Projection UTM\nZone 32\n"},
                                       read_place)},
            {"declared-length", file_target("fuzz.nc", declared_length_seeds(), support::check_declared_length)},
            {"xyz", file_target("fuzz.xyz", {"x,y,z\n1, 2, 3\n2,2,4\n", "1;2;3,5;a\r\n2 2 4e1 b\r\n"},
                                support::check_xyz_columns)},
            {"surfer", file_target("fuzz.grd", {"DSAA\n2 1\n0 1\n0 1\n3 4\n3 4e0\n"}, support::check_surfer_numbers)},
            {"hgt", source_target("N42E001.hgt", {std::string(18, '\1')})},
            {"raw", source_target("fuzz.r16", {std::string(32, '\1')})}, {
            "image-tags", {
                read_image_tags, image_tag_seeds
            }
        }
    };
    return targets;
}

}  // namespace test
