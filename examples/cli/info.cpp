#include <furl/furl.hpp>
#include "commands.hpp"
#include "figures.hpp"
#include "json.hpp"
#include "support/failure.hpp"
#include "support/positions.hpp"
#include "support/stored/tiled_raster.hpp"
#include "support/text.hpp"

namespace cli {
namespace {

using support::must;
using support::printable;

Json describe(const furl::DirectoryEntry& entry, const furl::BlobInfo& info) {
    Json extent = Json::array();
    for (int axis = 0; axis < info.shape.dimensions; ++axis) extent.push_back(info.shape.extent[axis]);
    return {{"name", entry.name},
            {"codec", to_string(info.codec)},
            {"version", info.version},
            {"extent", extent},
            {"type", to_string(info.shape.format.scalar)},
            {"channels", info.shape.format.channels},
            {"color_space", to_string(info.color_space)},
            {"levels", info.levels},
            {"bytes", info.size_bytes},
            {"stored_bytes", entry.stored_bytes},
            {"deflated", entry.deflated},
            {"bpp", bits_per_texel(info.size_bytes, info.shape.texels())},
            {"metadata", entry.metadata}};
}

std::string metadata_lines(const furl::Metadata& metadata) {
    constexpr std::size_t longest = 100;
    std::string lines;
    for (const auto& [key, value] : metadata) {
        lines += "  " + printable(key + ": " + value.substr(0, longest)) + (value.size() > longest ? "...\n" : "\n");
    }
    return lines;
}

std::string describe_as_text(const furl::DirectoryEntry& entry, const furl::BlobInfo& info) {
    return printable(entry.name) + ": " + to_string(info.codec) + " version " + std::to_string(info.version) + ", " +
           to_string(info.shape) + ", " + to_string(info.color_space) + ", " + std::to_string(info.levels) +
           (info.levels == 1 ? " level\n  " : " levels\n  ") +
           size_text(info.size_bytes, info.shape.texels(), info.shape.bytes()) +
           (entry.deflated ? "; deflated to " + std::to_string(entry.stored_bytes) + " bytes\n" : "\n") +
           metadata_lines(entry.metadata);
}

/// Empty unless the file is tiled, and not just one part of a sharded run.
std::optional<furl::Tiling> check_tiles(const support::Path& path, const furl::FileReader& file) {
    if (!support::is_tiled(file) || file.directory().metadata.contains("shard")) return std::nullopt;
    const auto tiles = must(furl::TiledFile::open(file), path);
    for (int overview = 0; overview < tiles.tiling().overviews(); ++overview)
        for (const glm::ivec4 at : support::Positions(tiles.tiling().counts(overview))) {
            must(tiles.entry({overview, glm::ivec2(at)}), path);
        }
    return tiles.tiling();
}

}  // namespace

void info(const InfoArguments& arguments) {
    const auto file = must(furl::FileReader::open(support::Path(arguments.input)), arguments.input);
    Json blobs = Json::array();
    const std::optional<furl::Tiling> tiling = check_tiles(arguments.input, file);
    std::string text = printable(arguments.input) + ": " + std::to_string(file.size_bytes()) + " bytes\n" +
                       metadata_lines(file.directory().metadata);
    const std::size_t before_blobs = text.size();
    const furl::DirectoryEntry* previous = nullptr;
    for (const furl::DirectoryEntry& entry : file.directory().entries) {
        // Equal tiles share one blob, and follow one another.
        const bool repeats = previous != nullptr && previous->offset == entry.offset && previous->crc == entry.crc &&
                             previous->stored_bytes == entry.stored_bytes && previous->metadata == entry.metadata;
        previous = &entry;
        if (repeats && arguments.json) blobs.emplace_back(Json(blobs.back()))["name"] = entry.name;
        if (repeats) continue;
        const support::Stored stored = support::read_whole(arguments.input, file, entry);
        const furl::Blob& blob = stored.blob;
        const furl::BlobInfo header =
            must(furl::validate(blob.words(), stored.public_codebook.words()), arguments.input);
        blobs.push_back(describe(entry, header));
        text += describe_as_text(entry, header);
        if (header.codec == furl::Codec::public_codebook || support::codec_row(header.codec).details == nullptr)
            continue;
        const support::Details details = support::codec_row(header.codec).details(stored);
        text += "  " + details.text + "\n";
        for (const auto& [key, value] : details.fields)
            blobs.back()[key] = std::visit([](auto held) { return Json(held); }, value);
    }
    Json all{{"bytes", file.size_bytes()}, {"metadata", file.directory().metadata}, {"blobs", blobs}};
    if (tiling) {
        // There may be thousands of tiles, and they are all alike.
        const support::Tiles tiles(arguments.input, must(furl::TiledFile::open(file), arguments.input));
        const furl::Shape& shape = tiles.info().shape;
        text.resize(before_blobs);
        text += "  " + to_string(tiles.info().codec) + ", " + to_string(shape) + ", in " +
                std::to_string(tiling->counts(0).x) + " x " + std::to_string(tiling->counts(0).y) + " tiles and " +
                std::to_string(tiling->overviews() - 1) + " overviews\n  " +
                size_text(file.size_bytes(), shape.texels(), shape.bytes()) + "\n";
        all["tiles"] = {{"extent", {shape.extent.x, shape.extent.y}},
                        {"side", tiling->side},
                        {"shared_edges", tiling->shared_edges},
                        {"overviews", tiling->overviews() - 1}};
    }
    if (arguments.json) return print_json(all);
    std::cout << text;
}

}  // namespace cli
