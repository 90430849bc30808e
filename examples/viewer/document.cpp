#include "document.hpp"

#include <furl/furl.hpp>
#include "support/codecs/codecs.hpp"
#include "support/failure.hpp"
#include "support/formats/raster.hpp"

namespace viewer {
namespace {

using furl::Codec;
using support::must;

bool is_furl_file(const support::Path& path) {
    return support::extension_of(path) == ".furl";
}

/// Drawings repeat a texel far more often than photographs do.
bool is_photograph(const furl::AnyGrid& image) {
    const std::size_t size = image.shape().format.bytes();
    std::size_t repeats = 0;
    for (std::size_t i = 1; i < image.shape().texels(); ++i)
        repeats += std::memcmp(image.data() + i * size, image.data() + (i - 1) * size, size) == 0 ? 1 : 0;
    return repeats < image.shape().texels() / 4;
}

/// codebook keeps no alpha.
bool is_opaque(const furl::AnyGrid& image) {
    const int channels = image.shape().format.channels;
    for (std::size_t i = 3; channels == 4 && i < image.shape().bytes(); i += 4) {
        if (image.data()[i] != std::byte{255}) return false;
    }
    return channels != 2;
}

Recipe usual_recipe(const furl::AnyGrid& grid, const furl::Metadata& metadata, std::optional<Codec> codec) {
    const furl::Shape& shape = grid.shape();
    const bool imagery = !codec && furl::codebook::check_image_shape(shape) && is_photograph(grid) && is_opaque(grid);
    if (!codec) codec = imagery ? Codec::codebook : codecs_for(shape)[0];
    if (support::holds_heights(*codec)) {
        constexpr double share_of_relief = 1.0 / 2000;  // too little to be seen in a view of the whole terrain
        const glm::dvec2 range = support::range_of(support::heights_with_nans(grid, metadata).view());
        return {*codec, static_cast<float>(std::max(range.y - range.x, 0.0) * support::height_unit(metadata) *
                                           share_of_relief)};
    }
    const auto bits = static_cast<float>(8 * shape.format.bytes());
    // A budget means little to a few texels, and may not even cover the header.
    return {*codec, shape.texels() < 4096 ? 0 : bits * support::codec_row(*codec).usual_share};
}

void encode_document(Document& document, const furl::Execution& execution) {
    const auto [codec, quality] = document.recipe;
    const furl::AnyView source = document.source->view();
    furl::Settings settings{{"max_error", quality}, {"layout", 2}};
    if (!support::holds_heights(codec)) {
        // Labels stay exact, whatever the slider says.
        const bool has_labels = document.metadata.contains("labels") && support::takes_setting(codec, "labels");
        settings = has_labels ? furl::Settings{{"labels", true}} : furl::Settings{{"bpp", quality}};
        if (source.shape.dimensions == 2) settings["mips"] = true;
    }
    document.metadata.erase(furl::codebook::public_codebook_key);
    document.collection.clear();
    if (codec != Codec::codebook) {
        document.stored = {
            must(support::encode_source(codec, source, settings, document.metadata, execution), document.name)};
        return;
    }
    // As a collection of one image, so that what recurs in it becomes public.
    const furl::TexelFormat format = source.shape.format;
    furl::codebook::Collection collection(
        support::codebook_options(support::settings_for(codec, settings, document.metadata, format), format.channels));
    collection.options.execution = execution;
    furl::NamedBlob added = must(collection.add("image", source, document.metadata), document.name);
    document.stored = {std::move(added.blob), collection.public_codebooks()[0].blob};
    document.metadata.merge(added.metadata);
    document.collection = collection.metadata();
}

float quality_of(const Document& document) {
    const auto heights = support::height_info(document.words());
    const auto bytes = static_cast<double>(document.info.size_bytes + document.stored.public_codebook.size_bytes());
    return static_cast<float>(heights ? heights->max_error * support::height_unit(document.metadata)
                                      : 8 * bytes / static_cast<double>(document.info.shape.texels()));
}

/// The figures come from the CPU decoder. What is drawn never does.
void check_and_measure(Document& document) {
    const furl::Words book = document.stored.public_codebook.words();
    document.info = must(furl::validate(document.words(), book), document.name);
    if (document.info.codec == Codec::public_codebook)
        throw support::Failure(document.name,
                               "a public codebook is no picture of its own: choose an image that uses it");
    if (!document.source) return;
    const furl::AnyGrid decoded = must(furl::decode(document.words(), 0, {}, book), document.name);
    document.difference =
        must(furl::compare(document.source->view(), decoded.view(), document.meaning()), document.name);
}

Document open_stored(const support::Path& path, const OpenOptions& options) {
    if (auto tiles = options.image ? std::nullopt : support::Tiles::open(path)) {
        if (!options.source.empty())
            throw support::Failure(path, "a tiled file is shown without its source: pick one tile with --image");
        return {.name = support::stem_of(path),
                .metadata = tiles->metadata(),
                .stored = tiles->coarsest(),
                .info = tiles->info(),
                .tiles = std::make_shared<support::Tiles>(std::move(*tiles))};
    }
    const auto file = must(furl::FileReader::open(path), path);
    const auto images = support::images_in(file.directory());
    const bool named = options.image || images.empty() || !options.source.empty();
    const furl::DirectoryEntry& entry =
        named ? support::choose_entry(path, file.directory(), options.image, options.source) : *images[0];
    Document document{.name = entry.name,
                      .metadata = support::metadata_for(path, file, entry),
                      .stored = support::read_whole(path, file, entry)};
    if (!options.source.empty()) {
        document.source = std::make_shared<furl::AnyGrid>(
            support::read_source(options.source, support::how_it_was_read(options.read, document.metadata)).grid);
    }
    check_and_measure(document);
    document.recipe = {document.info.codec, quality_of(document)};
    return document;
}

}  // namespace

std::vector<Codec> codecs_for(const furl::Shape& shape) {
    std::map<int, Codec, std::greater<>> ranked;
    for (const support::CodecRow& row : support::codecs()) {
        if (const int suitability = row.suitability(shape); suitability > 0) ranked[suitability] = row.codec;
    }
    if (ranked.empty()) throw support::Failure("no codec takes " + to_string(shape));
    std::vector<Codec> codecs;
    codecs.reserve(ranked.size());
    for (const auto& [suitability, codec] : ranked) codecs.push_back(codec);
    return codecs;
}

Document compress(Document document, const Recipe& recipe, const furl::Execution& execution) {
    const bool same_kind = support::holds_heights(recipe.codec) == support::holds_heights(document.recipe.codec);
    document.recipe = same_kind ? recipe : usual_recipe(*document.source, document.metadata, recipe.codec);
    encode_document(document, execution);
    check_and_measure(document);
    if (document.recipe.quality == 0) document.recipe.quality = quality_of(document);
    return document;
}

Document from_source(std::string name, support::Source source, const OpenOptions& options,
                     const furl::Execution& execution) {
    Recipe recipe = usual_recipe(source.grid, source.metadata, options.codec);
    if (options.quality) recipe.quality = *options.quality;
    support::note_how_it_was_read(options.read, source.metadata);
    return compress(
        {std::move(name), std::move(source.metadata), std::make_shared<furl::AnyGrid>(std::move(source.grid)), recipe},
        recipe, execution);
}

void set_budget(Document& document, double mib) {
    const auto bytes = static_cast<std::size_t>(mib * (1 << 20));
    document.budget_bytes = bytes;
    if (!document.drape || !document.drape->tiles) return;
    // A view needs a height for every few pixels, and a texel for each.
    document.budget_bytes = document.tiles ? bytes / 4 : 0;
    Document drape = *document.drape;
    drape.budget_bytes = bytes - document.budget_bytes;
    document.drape = std::make_shared<Document>(std::move(drape));
}

Document open_document(const support::Path& path, const OpenOptions& options) {
    const auto open_one = [](const support::Path& file, const OpenOptions& how) {
        return is_furl_file(file) ? open_stored(file, how)
                                  : from_source(support::stem_of(file), support::read_source(file, how.read), how);
    };
    if (is_furl_file(path) && (options.codec || options.quality))
        throw support::UsageError("--codec and --quality are for a source file, and this one is compressed already");
    if (!is_furl_file(path) && (options.image || !options.source.empty()))
        throw support::UsageError("--image and --source are for a .furl file");
    Document document = open_one(path, options);
    if (!options.drape.empty()) {
        if (!document.has_heights())
            throw support::Failure(path,
                                   "only terrain can be draped, and this holds " + to_string(document.info.codec));
        document.drape = std::make_shared<Document>(open_one(options.drape, {}));
        if (document.drape->has_heights() || document.drape->info.shape.dimensions != 2)
            throw support::Failure(options.drape, "a drape must be one image");
    }
    constexpr double usual_budget_mib = 128;  // with a cache in it, enough for a large window
    set_budget(document, options.budget_mib.value_or(usual_budget_mib));
    return document;
}

std::vector<std::string> image_names(const support::Path& path) {
    std::vector<std::string> names;
    if (!is_furl_file(path) || furl::TiledFile::open(path)) return names;
    const auto file = must(furl::FileReader::open(path), path);
    for (const furl::DirectoryEntry* entry : support::images_in(file.directory())) names.push_back(entry->name);
    return names;
}

glm::vec2 visible_range(const Document& document) {
    const furl::TexelFormat format = document.info.shape.format;
    if (format.scalar == furl::Scalar::u8 || format.channels > 1 || document.metadata.contains("color_table"))
        return {0, 1};
    const int level = document.tiles ? 0 : std::min(2, document.info.levels - 1);
    const furl::AnyGrid values = support::must(furl::decode(document.words(), level));
    const glm::dvec2 range = support::range_of(support::heights_with_nans(values, document.metadata).view());
    return range.y > range.x ? glm::vec2(range / furl::detail::white_of(format, document.meaning())) : glm::vec2(0, 1);
}

}  // namespace viewer
