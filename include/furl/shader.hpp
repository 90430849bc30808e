// GLSL that is ready to paste: the general text of a codec, or a cheaper shader that is specialised for some blobs.
#pragma once

#include "core/macros_push.hpp"

#include <charconv>

#include "tiles/kind.hpp"

namespace furl {
namespace detail {

inline Result<Kind> kind_of(Words words) {
    return with_open_blob<Kind>(words, std::nullopt, [](auto row, const auto& view) { return kind_of(row, view); });
}

/// What the preprocessor's lines of a shader say.
struct Directives {
    std::map<std::string_view, std::string_view> macros;  // the first word of the first definition of each
    std::vector<std::string_view> open;                   // the first word of each condition that no #endif closes

    explicit Directives(std::string_view text) {
        while (!text.empty()) {
            std::string_view line = text.substr(0, text.find('\n'));
            text.remove_prefix(std::min(line.size() + 1, text.size()));
            const auto next_word = [&line] {
                line.remove_prefix(std::min(line.find_first_not_of(" \t\r"), line.size()));
                const std::string_view word = line.substr(0, line.find_first_of(" \t\r"));
                line.remove_prefix(word.size());
                return word;
            };
            const std::string_view directive = next_word(), name = next_word();
            if (directive == "#define") macros.try_emplace(name, next_word());
            if (directive.starts_with("#if")) open.push_back(name);
            if (directive.starts_with("#endif") && !open.empty()) open.pop_back();
        }
    }
};

/// `what` is read by the shader if it passes, such as "blob".
inline Result<void> check_kind(const Directives& shader, const Kind& kind, const std::string& what) {
    // Each of Furl's files lies between an #ifndef and its last line.
    for (const std::string_view condition : shader.open) {
        if (condition.starts_with("FURL_") && condition.ends_with("_GLSL"))
            return Error{ErrorCode::unsupported,
                         "the shader is cut off before the #endif of " + std::string(condition) + ": paste it again"};
    }
    if (!kind.files.empty() && !shader.macros.contains(kind.prefix() + "GLSL"))
        return Error{ErrorCode::unsupported, "the shader has no decoder for " + kind.name};

    std::string needs;
    for (const Trait& trait : kind.traits) {
        const auto macro = shader.macros.find(kind.prefix() + trait.macro);
        if (macro == shader.macros.end()) {
            // Text from before a layout existed has no macro for it.
            if (trait.macro == "LAYOUT" && trait.value > 1)
                return Error{ErrorCode::unsupported, "the shader is too old for " + trait.meaning + ": paste it again"};
            continue;
        }
        const std::string_view value = macro->second;
        int defined = Trait::any;
        std::from_chars(value.data(), value.data() + value.size(), defined);
        if (trait.is_met_by(defined)) continue;
        needs += (needs.empty() ? "" : " and ") + (trait.value == Trait::any ? "FURL_ANY" : trait.meaning) + " (" +
                 std::string(macro->first) + " is " + std::to_string(defined) + ")";
    }
    if (needs.empty()) return {};
    return Error{ErrorCode::unsupported,
                 "the shader was made for another kind of " + what + ": this one needs " + needs};
}

}  // namespace detail

/// Gathers what one shader is to read, and gives the GLSL for it. A shader that is specialised for blobs has the same
/// functions as the general text, and costs about half as much. It reads every blob of their kind, whatever its extent.
class ShaderText {
public:
    /// Widens the text until it also reads this blob. A codebook image does not need its public codebook here.
    /// Fails, and changes nothing, if the blob does not pass the checks of its Reader.
    Result<void> add(Words blob) {
        const auto kind = detail::kind_of(blob);
        if (!kind) return kind.error();
        kinds_.add(*kind);
        return {};
    }

    /// Widens the text until it also reads these tiles through a pager, and adds the functions for that. Height streams
    /// get the text of the resident form, which is what a pager holds. Fails if the description makes no sense.
    Result<void> add(const TileSet& tiles) {
        const auto kind = detail::kind_of_tiles(tiles);
        if (!kind) return kind.error();
        kinds_.add(*kind);
        kinds_.add(detail::kind_of_table(tiles.tiling));
        return {};
    }

    /// Widens the text to the general one of this codec, which reads all of its blobs. For a codec that
    /// FURL_NO_HEIGHT_RESIDENT has left out, the text gets an #error that says so.
    void add_general(Codec codec) {
        const auto kind = detail::with_row<detail::Kind>(codec == Codec::public_codebook ? Codec::codebook : codec,
                                                         [](auto row) { return detail::general_kind(row); });
        constexpr std::string_view left_out =
            "#error this text is from a program that was built with FURL_NO_HEIGHT_RESIDENT\n";
        if (kind || codec == Codec::height_resident) kinds_.add(kind ? *kind : detail::Kind{codec, {left_out}});
    }

    /// A few #defines, common.glsl and the codecs' files. Paste it below the #version line and any macro that says
    /// where the words come from.
    std::string text() const { return kinds_.text(); }

private:
    detail::KindSet kinds_;
};

/// The GLSL that is specialised for one blob, as ShaderText gives it.
inline Result<std::string> shader_for(Words blob) {
    ShaderText shader;
    if (auto added = shader.add(blob); !added) return added.error();
    return shader.text();
}

/// The same for a set of tiles, such as a pager's.
inline Result<std::string> shader_for(const TileSet& tiles) {
    ShaderText shader;
    if (auto added = shader.add(tiles); !added) return added.error();
    return shader.text();
}

/// Whether a shader reads a blob correctly. `text` is any GLSL with Furl's text in it, specialised or general. If it
/// does not, the error has the code `unsupported`, and names all that the blob needs and the text lacks.
inline Result<void> check_shader(std::string_view text, Words blob) {
    const auto kind = detail::kind_of(blob);
    return kind ? detail::check_kind(detail::Directives(text), *kind, "blob") : kind.error();
}

/// The same for a set of tiles in a pager.
inline Result<void> check_shader(std::string_view text, const TileSet& tiles) {
    const detail::Directives shader(text);
    const auto kind = detail::kind_of_tiles(tiles);
    auto blobs = kind ? detail::check_kind(shader, *kind, "tile") : kind.error();
    // Below a second copy of the text for tiles, every tiling is read.
    constexpr std::string_view guard = "#define FURL_TILES_GLSL";
    if (!blobs || text.find(guard) != text.rfind(guard)) return blobs;
    return detail::check_kind(shader, detail::kind_of_table(tiles.tiling), "tiling");
}

}  // namespace furl

#include "core/macros_pop.hpp"
