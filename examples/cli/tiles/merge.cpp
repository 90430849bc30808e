// merge: the parts of a sharded run, into the very file that one run would have made.
#include "cli/output.hpp"
#include "cli/progress_bar.hpp"
#include "overviews.hpp"
#include "shards.hpp"
#include "tile_encoder.hpp"

namespace cli {
namespace {

using support::Failure;
using support::must;

/// Opened only while it is read, since there may be more parts than a process can have open files.
struct Part {
    support::Path path;
    Shard shard;
    std::string samples;  // their checksum, or empty if the part is from before there was one
    furl::File shared;    // the metadata without the part's number, and the public codebooks

    explicit Part(support::Path file_path) : path(std::move(file_path)) {
        const furl::FileReader file = open();
        shared.metadata = file.directory().metadata;
        const auto number = shared.metadata.extract("shard");
        const auto parsed = number ? Shard::parse(number.mapped()) : std::nullopt;
        if (!parsed) throw Failure(path, "it is not a part that encode --shard made");
        shard = *parsed;
        if (const auto checksum = shared.metadata.extract("--samples")) samples = checksum.mapped();
        for (const furl::DirectoryEntry& entry : file.directory().entries) {
            if (entry.name.starts_with(furl::codebook::public_codebook_prefix))
                shared.blobs.push_back({entry.name, must(file.read(entry), path)});
        }
    }

    furl::FileReader open() const { return must(furl::FileReader::open(path), path); }
};

void check_alike(const Part& part, const Part& first) {
    const auto differs = [&](const std::string& what) {
        return Failure(part.path, "it was made with " + what + " than " + first.path.string());
    };
    if (part.shard.count != first.shard.count) throw differs("another number of parts");
    furl::Metadata all = part.shared.metadata;
    all.insert(first.shared.metadata.begin(), first.shared.metadata.end());
    for (const auto& [key, value] : all) {
        const auto agrees = [&, key = key, value = value](const Part& one) {
            return one.shared.metadata.contains(key) && one.shared.metadata.at(key) == value;
        };
        if (!agrees(part) || !agrees(first))
            throw differs(key == "--input" ? "another input"
                                           : "other options (" + (key == "tiles_side" ? "--tile" : key) + ")");
    }
    const auto same_blob = [](const furl::NamedBlob& a, const furl::NamedBlob& b) { return a.blob == b.blob; };
    if (!std::equal(part.shared.blobs.begin(), part.shared.blobs.end(), first.shared.blobs.begin(),
                    first.shared.blobs.end(), same_blob))
        throw differs("another public codebook");
}

/// By their numbers.
std::map<int, support::Path> find_parts(const std::vector<std::string>& paths, const Part& first) {
    std::map<int, support::Path> parts;
    std::map<std::string, std::string> sources;
    for (const std::string& path : paths) {
        const Part part(path);
        check_alike(part, first);
        if (!part.samples.empty()) sources.emplace(part.samples, path);
        if (sources.size() > 1)
            throw Failure(path,
                          "it was made with another input than " +
                              (sources.begin()->second == path ? sources.rbegin() : std::prev(sources.rend()))->second);
        if (const auto [other, is_new] = parts.emplace(part.shard.number, path); !is_new)
            throw Failure("part " + part.shard.text() + " is repeated: " + other->second.string() + " and " + path);
    }
    std::string missing;
    for (int number = 1; number <= first.shard.count && missing.size() < 400; ++number) {
        if (!parts.contains(number)) missing += (missing.empty() ? "" : ", ") + Shard{number, first.shard.count}.text();
    }
    if (!missing.empty())
        throw Failure("parts are missing: " + missing + (missing.size() < 400 ? "" : " and perhaps more"));
    return parts;
}

/// Keeps the last few parts open.
class PartReader {
public:
    explicit PartReader(std::map<int, support::Path> paths) : paths_(std::move(paths)) {}

    furl::NamedBlob read(int number, const std::string& name) {
        const support::Path& path = paths_.at(number);
        if (!open_.contains(number)) {
            if (open_.size() >= 128) open_.clear();
            open_.emplace(number, must(furl::FileReader::open(path), path));
        }
        const furl::DirectoryEntry* entry = open_.at(number).find(name);
        if (entry == nullptr) throw Failure(path, "it lacks " + name);
        return {name, must(open_.at(number).read(*entry), path), entry->metadata};
    }

private:
    std::map<int, support::Path> paths_;
    std::map<int, furl::FileReader> open_;
};

}  // namespace

void merge(const MergeArguments& arguments) {
    for (const std::string& part : arguments.parts) support::refuse_to_overwrite(part, arguments.output);
    const Part first(arguments.parts[0]);
    PartReader parts(find_parts(arguments.parts, first));
    const EncodeArguments options = options_from_metadata(first.shared.metadata);
    furl::File shared = first.shared;
    std::erase_if(shared.metadata, [](const auto& pair) { return pair.first.starts_with("--"); });
    const TileEncoder encoder(options, shared);
    const furl::Tiling& tiling = encoder.tiling();
    const Shards shards(tiling, first.shard.count);

    Output output(arguments.output, {}, options.deflate);
    const furl::BlobInfo info = must(furl::inspect(parts.read(1, furl::TileId().name()).blob.words()));
    const std::vector<furl::TileId> order = tile_order(tiling, info.shape.format.bytes());
    output.expect(outline_of(shared, order));
    for (const furl::NamedBlob& codebook : shared.blobs) output.add(codebook, 0);
    Shortfall shortfall;
    output.timed([&] {
        ProgressBar bar;
        Overviews overviews(tiling);
        for (std::size_t i = 0; i < order.size(); ++i) {
            const furl::TileId& tile = order[i];
            const bool has_parent = tile.overview + 1 < tiling.overviews();
            if (const int owner = shards.owner(tile); owner != 0) {
                output.add(parts.read(owner, tile.name()), tile.overview == 0 ? texels_of_its_own(tiling, tile) : 0);
                if (has_parent && tile.overview == shards.root_overview())
                    overviews.add(tile, must(furl::decode(parts.read(owner, Shards::seed_name(tile)).blob.words())));
            } else {
                const furl::AnyGrid texels = overviews.take(tile);
                const furl::NamedBlob named = encoder.encode(tile, texels, {.threads = arguments.threads}, shortfall);
                if (!shortfall) output.add(named, 0);
                if (has_parent)
                    overviews.add(tile, halve_tile(tiling, texels, encoder.meaning(texels.shape().format),
                                                   encoder.arguments().filtered_overviews));
            }
            bar.show(static_cast<double>(i) / static_cast<double>(order.size()));
        }
    });
    if (shortfall) throw shortfall.failure("the coarsest overviews, so the parts must be made again");
    output.finish(shared.metadata);
}

}  // namespace cli
