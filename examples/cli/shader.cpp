#include <iostream>

#include <furl/furl.hpp>
#include "commands.hpp"
#include "support/stored/tiled_raster.hpp"

namespace cli {
namespace {

using support::must;

constexpr const char* tiles_name = "tiles";

/// Calls `use` with the name and the words of each image that the arguments pick, once it has passed its checks.
void for_each_image(const ShaderArguments& arguments, const std::string& path,
                    const std::function<void(const std::string&, furl::Words)>& use) {
    const auto file = must(furl::FileReader::open(support::Path(path)), path);
    auto entries = support::images_in(file.directory());
    if (arguments.image || entries.empty()) entries = {&support::choose_entry(path, file.directory(), arguments.image)};
    for (const furl::DirectoryEntry* entry : entries) {
        const support::Stored stored = support::read_whole(path, file, *entry);
        const std::string name = file.directory().entries.size() > 1 ? path + ", " + entry->name : path;
        if (must(furl::validate(stored.blob.words(), stored.public_codebook.words()), name).codec ==
            furl::Codec::public_codebook)
            throw support::Failure(name, "no shader reads a public codebook on its own");
        use(name, stored.blob.words());
    }
}

/// The file's tiles, if a pager takes them. Unless its directory says what they need, `use` gets every image.
std::optional<furl::TileSet> examine(const ShaderArguments& arguments, const std::string& path,
                                     const std::function<void(const std::string&, furl::Words)>& use) {
    const auto file = furl::TiledFile::open(support::Path(path));
    auto set = file ? file->tile_set() : file.error();
    const bool is_pageable = set && !arguments.image && furl::detail::check_tile_set(*set);
    if (is_pageable && file->file().find(furl::TileId().name()) == nullptr) return *set;

    std::optional<std::vector<int>> choices;
    for_each_image(arguments, path, [&](const std::string& name, furl::Words words) {
        use(name, words);
        if (!is_pageable) return;
        const auto own = must(furl::detail::with_open_blob<std::vector<int>>(
            words, std::nullopt, [](auto row, const auto& view) { return furl::detail::tile_choices_of(row, view); }));
        furl::detail::widen_choices(own, choices ? *choices : choices.emplace(own));
    });
    if (!is_pageable) return std::nullopt;
    set->choices = choices.value_or(std::vector<int>());
    return *set;
}

/// A shader without the pager's functions is one for the tiles as blobs of their own.
furl::Result<void> check_for_tiles(std::string_view text, const furl::TileSet& set) {
    const furl::detail::Directives shader(text);
    if (shader.macros.contains("FURL_TILES_GLSL")) return furl::check_shader(text, set);
    const auto kind = set.codec == furl::Codec::height ? furl::detail::general_kind(furl::height::detail::Row())
                                                       : furl::detail::kind_of_tiles(set);
    return kind ? furl::detail::check_kind(shader, *kind, "blob") : kind.error();
}

void check_text(const ShaderArguments& arguments) {
    const std::vector<std::byte> bytes = support::read_bytes(arguments.check);
    const std::string_view text = support::as_text(bytes);
    std::size_t count = 0;
    for (const std::string& path : arguments.files) {
        const std::size_t before = count;
        const auto set = examine(arguments, path, [&](const std::string& name, furl::Words words) {
            must(furl::check_shader(text, words), name);
            ++count;
        });
        if (!set) continue;
        must(check_for_tiles(text, *set), path);
        for (int overview = count == before ? set->tiling.overviews() : 0; overview-- > 0;)
            count += furl::detail::count_of({set->tiling.counts(overview), 1, 1});
    }
    std::cout << support::printable(arguments.check) << " reads "
              << (count == 1 ? "the blob" : "all " + std::to_string(count) + " blobs") << '\n';
}

}  // namespace

std::map<std::string, furl::Codec> shader_codecs() {
    std::map<std::string, furl::Codec> named{{to_string(furl::Codec::public_codebook), furl::Codec::codebook}};
    for (const support::CodecRow& row : support::codecs()) named[to_string(row.codec)] = row.codec;
    // No shader samples a stream, so its name gives the text of the resident form.
    named[to_string(furl::Codec::height)] = furl::Codec::height_resident;
    named[tiles_name] = {};
    return named;
}

void shader(const ShaderArguments& arguments) {
    if (arguments.codecs.empty() && arguments.files.empty())
        throw UsageError("name the codecs to decode, or a .furl file with --for (see --help)");
    if (!arguments.check.empty()) return check_text(arguments);

    furl::ShaderText shader;
    for (const std::string& name : arguments.codecs) {
        if (name != tiles_name) shader.add_general(shader_codecs().at(name));
    }
    for (const std::string& path : arguments.files) {
        const auto add = [&](const std::string& name, furl::Words words) { must(shader.add(words), name); };
        if (const auto set = examine(arguments, path, add)) must(shader.add(*set), path);
    }
    std::string text = shader.text();
    if (std::ranges::count(arguments.codecs, tiles_name) > 0 && !text.ends_with(furl::glsl::tiles))
        text.append("\n").append(furl::glsl::tiles);
    std::cout << text;
}

}  // namespace cli
