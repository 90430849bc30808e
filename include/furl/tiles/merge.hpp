// Joining the parts of a sharded run into the very file that one run would have made.
#pragma once

#include "../tiles.hpp"
#include "write.hpp"

namespace furl::detail {

/// What one part says of itself. Its file is open only while it is read, since there may be more parts than a process
/// can have open files.
struct Part {
    std::filesystem::path path;
    Shard shard;
    std::string samples;  // a checksum of the whole source, which only parts of version 1 can have
    File shared;          // the metadata without those two, and the blobs that every part has

    static Result<Part> open(const std::filesystem::path& path) {
        const auto file = TiledFile::open(path);
        auto metadata = file ? file->metadata() : file.error();
        const Error no_part{ErrorCode::invalid_argument, "it is not a part that a sharded run made"};
        if (!metadata)
            return about(path_text(path),
                         metadata.error().message == "the file is not tiled" ? no_part : metadata.error());
        const auto number = metadata->extract("shard"), checksum = metadata->extract("--samples");
        const auto shard = number ? Shard::parse(number.mapped()) : std::nullopt;
        if (!shard) return about(path_text(path), no_part);
        Part part{path, *shard, checksum ? checksum.mapped() : "", {{}, std::move(*metadata)}};
        for (const DirectoryEntry& entry : file->file().directory().entries) {
            if (!entry.name.starts_with(codebook::public_codebook_prefix) && entry.name != Shards::borrowed_name)
                continue;
            auto blob = file->file().read(entry);
            if (!blob) return about(path_text(path), blob.error());
            part.shared.blobs.push_back({entry.name, std::move(*blob)});
        }
        return part;
    }

    Error differs_from(const std::filesystem::path& other, const std::string& what) const {
        return {ErrorCode::invalid_argument,
                path_text(path) + ": it was made with " + what + " than " + path_text(other)};
    }

    Result<void> check_alike(const Part& first) const {
        if (shard.count != first.shard.count) return differs_from(first.path, "another number of parts");
        for (const auto& [one, other] : {std::pair(this, &first), std::pair(&first, this)}) {
            for (const auto& [key, value] : one->shared.metadata) {
                if (other->shared.metadata.contains(key) && other->shared.metadata.at(key) == value) continue;
                if (key == "--input") return differs_from(first.path, "another input");
                return differs_from(first.path, "other options (" + (key == "tiles_side" ? "--tile" : key) + ")");
            }
        }
        const auto same_blob = [](const NamedBlob& a, const NamedBlob& b) { return a.blob == b.blob; };
        if (std::ranges::equal(shared.blobs, first.shared.blobs, same_blob)) return {};
        return differs_from(first.path, "another public codebook");
    }
};

/// All parts of one run. It keeps the last few open.
class Parts {
public:
    /// Fails unless each is there once, and all are alike.
    static Result<Parts> open(std::span<const std::filesystem::path> paths) {
        if (paths.empty()) return Error{ErrorCode::invalid_argument, "there are no parts to merge"};
        auto first = Part::open(paths[0]);
        if (!first) return first.error();
        Parts parts(std::move(*first));
        std::optional<Part> summed;  // the first that has a checksum
        for (const std::filesystem::path& path : paths) {
            const auto part = Part::open(path);
            if (auto alike = part ? part->check_alike(parts.first_) : part.error(); !alike) return alike.error();
            if (!summed && !part->samples.empty()) summed = *part;
            if (summed && !part->samples.empty() && part->samples != summed->samples)
                return part->differs_from(summed->path, "another input");
            if (const auto [other, is_new] = parts.paths_.emplace(part->shard.number, path); !is_new)
                return Error{ErrorCode::invalid_argument, "part " + part->shard.text() + " is repeated: " +
                                                              path_text(other->second) + " and " + path_text(path)};
        }
        constexpr std::size_t longest_list = 400;
        std::string missing;
        for (int number = 1; number <= parts.first_.shard.count && missing.size() < longest_list; ++number) {
            if (!parts.paths_.contains(number))
                missing += (missing.empty() ? "" : ", ") + Shard{number, parts.first_.shard.count}.text();
        }
        if (!missing.empty())
            return Error{ErrorCode::invalid_argument,
                         "parts are missing: " + missing + (missing.size() < longest_list ? "" : " and perhaps more")};

        const auto file = parts.file(1);
        const auto tile = file ? (*file)->read({}) : file.error();
        if (!tile) return about(parts.name(1), tile.error());
        parts.tiling_ = (*file)->tiling();
        parts.format_ = inspect(tile->words())->shape.format;
        return parts;
    }

    const Part& first() const { return first_; }
    const Tiling& tiling() const { return tiling_; }
    TexelFormat format() const { return format_; }
    std::string name(int number) const { return path_text(paths_.at(number)); }

    /// Valid until the next call.
    Result<const TiledFile*> file(int number) {
        if (!open_.contains(number)) {
            if (open_.size() >= most_open) open_.clear();
            auto opened = TiledFile::open(paths_.at(number));
            if (!opened) return opened.error();
            open_.emplace(number, std::move(*opened));
        }
        return &open_.at(number);
    }

private:
    static constexpr std::size_t most_open = 128;

    explicit Parts(Part first) : first_(std::move(first)) {}

    Part first_;
    Tiling tiling_;
    TexelFormat format_;
    std::map<int, std::filesystem::path> paths_;
    std::map<int, TiledFile> open_;
};

/// Hands the parts' tiles to a TileMaker. A blob that stands for a run of tiles is read once.
class PartCopier {
public:
    explicit PartCopier(TileMaker& maker) : maker_(maker) {}

    Result<void> copy(const TiledFile& part, int number, const TileId& tile, bool has_seed) {
        const auto entry = part.entry(tile);
        if (!entry) return entry.error();
        auto& [place, made] = last_[std::min(tile.overview, 1)];
        if (!made || place != std::pair(number, entry->offset) ||
            glm::ivec2(made->info.shape.extent) != part.tiling().window(tile).extent) {
            auto blob = part.read(tile);
            if (!blob) return blob.error();
            place = {number, entry->offset};
            made = std::make_shared<MadeTile>(MadeTile{{std::move(*blob), public_codebook_number(entry->metadata)}});
            if (auto sound = maker_.examine(*made); !sound) return sound;
        }
        auto seed = has_seed ? read_seed(part.file(), tile) : TileTexels();
        if (!seed) return seed.error();
        const auto bounds = made->info.shape.format.channels == 1 ? part.bounds(tile) : TileBounds();
        return maker_.add_made(tile, made, bounds ? std::optional(*bounds) : std::nullopt, std::move(*seed));
    }

private:
    static Result<TileTexels> read_seed(const FileReader& part, const TileId& root) {
        const DirectoryEntry* entry = part.find(Shards::seed_name(root));
        const auto blob = entry != nullptr ? part.read(*entry) : corrupt_file("it lacks " + Shards::seed_name(root));
        auto grid = blob ? furl::decode(blob->words()) : blob.error();
        if (!grid) return grid.error();
        if (grid->shape().dimensions != 2) return corrupt_file("a seed is no image");
        return TileTexels::of(std::move(*grid));
    }

    TileMaker& maker_;
    std::array<std::pair<std::pair<int, std::uint64_t>, std::shared_ptr<MadeTile>>, 2>
        last_{};  // and its part and offset
};

/// `merge_tiles`, into a file that the caller commits. The recipe's metadata and public codebooks are the parts' own.
inline Result<void> merge_parts(OutputFile& file, Parts& parts, TileRecipe recipe) {
    const Part& first = parts.first();
    for (const auto& [key, value] : recipe.about_part) {
        if (!first.shared.metadata.contains(key) || first.shared.metadata.at(key) != value)
            return Error{ErrorCode::invalid_argument, parts.name(1) + ": it was made with other settings than these"};
    }
    File shared{{}, first.shared.metadata};
    std::erase_if(shared.metadata, [](const auto& pair) { return pair.first.starts_with("--"); });
    for (const NamedBlob& named : first.shared.blobs) {
        if (named.name == Shards::borrowed_name) recipe.settings["codebook_of"] = named.blob.words();
        if (named.name != Shards::borrowed_name) shared.blobs.push_back(named);
    }
    const Tiling& tiling = parts.tiling();
    const TexelFormat format = parts.format();
    const auto meaning = meaning_in(recipe.codec, recipe.settings, format);
    const auto shards = meaning ? Shards::of(tiling, first.shard.count) : meaning.error();
    const auto encoder = shards ? TileEncoder::open(tiling, recipe.codec, recipe.settings, shared) : shards.error();
    if (!encoder) return encoder.error();

    TileOutput output(file, recipe.options.deflate);
    for (const NamedBlob& codebook : shared.blobs) {
        if (auto added = output.add(codebook); !added) return added;
    }
    TileMaker maker(tiling, *encoder, *meaning, shared, recipe.options, &output);
    PartCopier copier(maker);
    const auto made = for_tiles_in_order(tiling, format, recipe.options.execution, [&](const TileId& tile) {
        const int owner = shards->owner(tile);
        if (owner == 0) return maker.add_overview(tile);
        const auto part = parts.file(owner);
        const bool has_seed = tile.overview == shards->root_overview() && tile.overview + 1 < tiling.overviews();
        const auto copied = part ? copier.copy(**part, owner, tile, has_seed) : part.error();
        return copied ? copied : about(parts.name(owner), copied.error());
    });
    const auto shortfall = made ? maker.finish() : made.error();
    if (!shortfall) return shortfall.error();
    if (*shortfall) return shortfall->error("the coarsest overviews, so the parts must be made again");
    return output.finish(maker.tile_set(), shared.metadata);
}

}  // namespace furl::detail
