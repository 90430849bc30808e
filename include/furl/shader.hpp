// GLSL that is ready to paste: the general text of a codec, or cheaper text that is made for some blobs.
#pragma once

#include "core/macros_push.hpp"

#include <charconv>

#include "height/stream/view.hpp"
#include "lightfield/view.hpp"
#include "shader/texture_kinds.hpp"

// Define FURL_NO_HEIGHT_RESIDENT, in every file of a program, to leave the resident form of heights out of this header,
// furl.hpp and the C API. A call that meets a resident blob then fails with the code `unsupported`.
#if !defined(FURL_NO_HEIGHT_RESIDENT)
#include "height/resident/view.hpp"
#endif

namespace furl {
namespace detail {

inline Error resident_left_out() {
    return {ErrorCode::unsupported,
            "this program was built with FURL_NO_HEIGHT_RESIDENT, so it has no resident heights"};
}

inline Kind general_kind(Codec codec) {
    switch (codec) {
        case Codec::rle:
            return {codec, {glsl::rle}};
        case Codec::adaptive:
            return {codec, {glsl::adaptive}};
        case Codec::vq:
            return {codec, {glsl::vq}};
        case Codec::codebook:
        case Codec::public_codebook:
            return {Codec::codebook, {glsl::codebook}};
        case Codec::lightfield:
            return {codec, {glsl::lightfield}};
        case Codec::height:
            return {codec, {glsl::height}};
        case Codec::height_resident:
#if defined(FURL_NO_HEIGHT_RESIDENT)
            return {codec, {"#error this text is from a program that was built with FURL_NO_HEIGHT_RESIDENT\n"}};
#else
            return {codec, {glsl::height, glsl::height_resident}};
#endif
    }
    return {codec, {}};
}

/// A stream's passes run once for each sample, and not in every frame, so their text is always the general one.
inline Kind kind_of(const height::detail::Stream& /*stream*/) {
    return general_kind(Codec::height);
}

/// A public codebook is read by the text of its images, and asks nothing of it.
inline Kind kind_of(const codebook::detail::PublicView& /*view*/) {
    return {Codec::public_codebook, {}};
}

#if !defined(FURL_NO_HEIGHT_RESIDENT)
inline Kind kind_of(const height::resident::detail::View& view) {
    Kind kind = general_kind(Codec::height_resident);
    kind.traits = {scalar_trait(view.info()),
                   mips_trait(view.info()),
                   Trait::feature("FLOAT_BITS", view.lattice().float_bits, "heights that are stored as float bits"),
                   Trait::feature("VOIDS", view.has_special_blocks(), "voids or samples that are stored exactly"),
                   Trait{"LAYOUT", view.info().layout, "layout " + std::to_string(view.info().layout)},
                   Trait::feature("BORDER", view.has_border(0), "smooth shared edges")};
    return kind;
}
#endif

inline Kind kind_of(const lightfield::detail::View& view) {
    return {Codec::lightfield, {glsl::lightfield}, {channels_trait(view.info()), color_space_trait(view.info())}};
}

inline Result<Kind> kind_of(Words words) {
    const auto info = inspect(words);
    if (!info) return info.error();
    const auto if_open = [](const auto& view) -> Result<Kind> {
        if (!view) return view.error();
        return kind_of(*view);
    };
    switch (info->codec) {
        case Codec::rle:
            return if_open(rle::detail::View::open(words));
        case Codec::adaptive:
            return if_open(adaptive::detail::View::open(words));
        case Codec::vq:
            return if_open(vq::detail::View::open(words));
        case Codec::codebook:
            return if_open(codebook::detail::View::open_alone(words));
        case Codec::public_codebook:
            return if_open(codebook::detail::PublicView::open(words));
        case Codec::lightfield:
            return if_open(lightfield::detail::View::open(words));
        case Codec::height:
            return if_open(height::detail::Stream::open(words));
        case Codec::height_resident:
#if defined(FURL_NO_HEIGHT_RESIDENT)
            return resident_left_out();
#else
            return if_open(height::resident::detail::View::open(words));
#endif
    }
    return unknown_codec(info->codec);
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

}  // namespace detail

/// Gathers what one shader is to read, and gives the GLSL for it. Text that is made for blobs has the same functions
/// as the general text, and costs about half as much. It reads every blob of their kind, whatever its extent.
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

    /// Widens the text to the general one of this codec, which reads all of its blobs. For a codec that
    /// FURL_NO_HEIGHT_RESIDENT has left out, the text gets an #error that says so.
    void add_general(Codec codec) { kinds_.add(detail::general_kind(codec)); }

    /// A few #defines, common.glsl and the codecs' files. Paste it below the #version line and any macro that says
    /// where the words come from.
    std::string text() const { return kinds_.text(); }

private:
    detail::KindSet kinds_;
};

/// The GLSL that is made for one blob, as ShaderText gives it.
inline Result<std::string> shader_for(Words blob) {
    ShaderText shader;
    if (auto added = shader.add(blob); !added) return added.error();
    return shader.text();
}

/// Whether a shader reads a blob correctly. `text` is any GLSL with Furl's text in it, made or general. If it does not,
/// the error has the code `unsupported`, and names all that the blob needs and the text lacks.
inline Result<void> check_shader(std::string_view text, Words blob) {
    const auto kind = detail::kind_of(blob);
    if (!kind) return kind.error();
    const auto [macros, open] = detail::Directives(text);
    // Each of Furl's files lies between an #ifndef and its last line.
    for (const std::string_view condition : open) {
        if (condition.starts_with("FURL_") && condition.ends_with("_GLSL"))
            return Error{ErrorCode::unsupported,
                         "the shader is cut off before the #endif of " + std::string(condition) + ": paste it again"};
    }
    if (!kind->files.empty() && !macros.contains(kind->prefix() + "GLSL"))
        return Error{ErrorCode::unsupported, "the shader has no decoder for " + to_string(kind->codec)};

    std::string needs;
    for (const detail::Trait& trait : kind->traits) {
        const auto macro = macros.find(kind->prefix() + trait.macro);
        if (macro == macros.end()) {
            // Text from before a layout existed has no macro for it.
            if (trait.macro == "LAYOUT" && trait.value > 1)
                return Error{ErrorCode::unsupported, "the shader is too old for " + trait.meaning + ": paste it again"};
            continue;
        }
        const std::string_view value = macro->second;
        int defined = detail::Trait::any;
        std::from_chars(value.data(), value.data() + value.size(), defined);
        if (trait.is_met_by(defined)) continue;
        needs += (needs.empty() ? "" : " and ") + trait.meaning + " (" + std::string(macro->first) + " is " +
                 std::to_string(defined) + ")";
    }
    if (needs.empty()) return {};
    return Error{ErrorCode::unsupported, "the shader was made for another kind of blob: this one needs " + needs};
}

}  // namespace furl

#include "core/macros_pop.hpp"
