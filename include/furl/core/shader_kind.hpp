// Kinds of blob: what a shader can know before it sees one, and the macros that tell it so.
#pragma once

#include <algorithm>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "blob.hpp"

// The npm package puts names in place of the text, which it loads apart from its decoder.
#if defined(FURL_DETAIL_GLSL_HEADER)
#include FURL_DETAIL_GLSL_HEADER
#else
#include "../glsl.hpp"
#endif

namespace furl::detail {

/// One macro at the top of a codec's shader file.
struct Trait {
    static constexpr int any = -1;  // FURL_ANY

    std::string macro;        // without the codec's prefix
    int value;                // or, for a feature, whether it is in use
    std::string meaning;      // such as "3 channels" or "direct colour"
    bool is_feature = false;  // text that has a feature also reads the blobs that do without it

    static Trait feature(std::string macro, bool used, std::string meaning) {
        return {std::move(macro), used ? 1 : 0, std::move(meaning), true};
    }

    bool is_met_by(int defined) const {
        return is_feature ? defined != 0 || value == 0 : defined == any || defined == value;
    }

    void widen_to(const Trait& other) {
        if (value != other.value) value = is_feature ? 1 : any;
    }

    std::string definition() const {
        if (value == any) return macro + " FURL_ANY";
        return macro + " " + std::to_string(value) + "  // " + (is_feature && value == 0 ? "no " : "") + meaning;
    }
};

/// A codec's shader, and the blobs that it is to read.
struct Kind {
    Codec codec;
    std::vector<std::string_view> files;  // that follow common.glsl
    std::vector<Trait> traits{};          // none for the general text
    std::string name = to_string(codec);

    /// Such as "FURL_RLE_".
    std::string prefix() const {
        std::string text = "FURL_" + name + "_";
        for (char& letter : text) {
            if (letter >= 'a' && letter <= 'z') letter = static_cast<char>(letter - 'a' + 'A');
            if (letter == '-') letter = '_';
        }
        return text;
    }
};

template <class Row>
Kind general_kind(Row /*row*/, std::vector<Trait> traits = {}) {
    return {Row::codec, {Row::shader_files.begin(), Row::shader_files.end()}, std::move(traits)};
}

/// What an encoder chose for a blob, as far as its shader depends on it. A codec that can be tiled gives its traits by
/// way of these, so that a directory can hold them for all its tiles. Trait::any stands for several.
using Choices = std::array<int, 4>;

template <class Row>
concept HasChoices = requires {
    &Row::choices_of;
};

template <class Row>
Kind kind_of(Row row, const typename Row::View& view) {
    if constexpr (HasChoices<Row>) {
        return general_kind(row, Row::traits_of(view.info(), Row::choices_of(view)));
    } else {
        return general_kind(row, Row::traits_of(view));
    }
}

inline Trait scalar_trait(const BlobInfo& info) {
    return {"SCALAR", static_cast<int>(info.shape.format.scalar), to_string(info.shape.format.scalar)};
}

inline Trait channels_trait(const BlobInfo& info) {
    const int channels = info.shape.format.channels;
    return {"CHANNELS", channels, std::to_string(channels) + (channels == 1 ? " channel" : " channels")};
}

inline Trait color_space_trait(const BlobInfo& info) {
    return {"COLOR_SPACE", static_cast<int>(info.color_space), "the colour space " + to_string(info.color_space)};
}

inline Trait mips_trait(const BlobInfo& info) {
    return Trait::feature("MIPS", info.levels > 1, "mips");
}

/// The texel type, the dimensions and the mips, and then a codec's own.
inline std::vector<Trait> texture_traits(const BlobInfo& info, std::initializer_list<Trait> own) {
    const int dimensions = info.shape.dimensions;
    std::vector<Trait> traits{scalar_trait(info),
                              channels_trait(info),
                              color_space_trait(info),
                              {"DIMENSIONS", dimensions, std::to_string(dimensions) + " dimensions"},
                              mips_trait(info)};
    traits.insert(traits.end(), own);
    return traits;
}

/// A side that is a power of two, such as "blocks of 8 texels a side".
inline Trait side_trait(const std::string& macro, int shift, const std::string& things, const std::string& where) {
    return {macro, shift,
            things + " of " + std::to_string(1 << (shift & 15)) + (shift == 0 ? " texel " : " texels ") + where};
}

/// For each codec, the narrowest kind that covers all that were added.
class KindSet {
public:
    void add(const Kind& kind) {
        std::vector<Trait>& traits = kinds_.try_emplace(kind.codec, kind).first->second.traits;
        if (kind.traits.empty()) traits.clear();
        for (std::size_t i = 0; i < traits.size(); ++i) traits[i].widen_to(kind.traits[i]);
    }

    std::string text() const {
        std::string macros;
        std::vector<std::string_view> files{glsl::common};
        for (const auto& [codec, kind] : kinds_) {
            for (const Trait& trait : kind.traits) macros += "#define " + kind.prefix() + trait.definition() + "\n";
            for (const std::string_view file : kind.files) {
                if (std::find(files.begin(), files.end(), file) == files.end()) files.push_back(file);
            }
        }
        std::string all = macros.empty() ? "" : "// This text reads only blobs of the following kind.\n" + macros;
        for (const std::string_view file : files) all.append(all.empty() ? "" : "\n").append(file);
        return all;
    }

private:
    std::map<Codec, Kind> kinds_;
};

}  // namespace furl::detail
