#include "part_options.hpp"

#include "cli/encode.hpp"
#include "cli/setting_flags.hpp"

namespace cli {
namespace {

/// Every part has these keys, with these values where their flags were not given. It has other flags only where they
/// change something, so that it merges with parts from before those existed.
furl::Metadata first_options() {
    return {{"--max-error", "0"},
            {"--bpp", "0"},
            {"--mips", "0"},
            {"--deflate", "0"},
            {"--color-space", ""},
            {"--colors", "0"},
            {"--no-error-map", "0"},
            {"--no-affine", "0"},
            {"--exhaustive", "0"},
            {"--resident", "0"},
            {"--coarse-max-error", ""},
            {"--prediction", "fitted"},
            {"--entropy", "rans"},
            {"--codec", ""}};
}

}  // namespace

furl::Metadata options_as_metadata(EncodeArguments arguments, furl::ColorSpace color_space) {
    arguments.settings["color_space"] = static_cast<int>(color_space);
    arguments.settings.erase("shared_edges");                                 // tiles of heights always have them
    if (arguments.number("layout") == 1) arguments.settings.erase("layout");  // asked for or not, it is the same
    if (arguments.codec == furl::Codec::codebook) arguments.settings.erase("block");  // its codebooks have settled it
    furl::Metadata metadata = first_options();
    const auto note = [&](const std::string& flag, const std::string& text) {
        if (text != "0" || metadata.contains(flag)) metadata[flag] = text;
    };
    const bool resident = arguments.codec == furl::Codec::height_resident;
    note("--codec", to_string(resident ? furl::Codec::height : arguments.codec));
    for (const auto& [flag, is_on] : {std::pair{"--resident", resident},
                                      {"--deflate", arguments.deflate},
                                      {"--filtered-overviews", arguments.filtered_overviews}})
        note(flag, is_on ? "1" : "0");
    for (const SettingFlag& row : setting_flags()) {
        if (!arguments.settings.contains(row.setting)) continue;
        furl::Setting value = arguments.settings.at(row.setting);
        if (row.kind == SettingFlag::Kind::off) value = value.numbers[0] == 0;
        note(row.flag, value.name + support::numbers_text(value.numbers));
    }
    return metadata;
}

EncodeArguments options_from_metadata(const furl::Metadata& metadata) {
    for (const auto& [flag, unset] : first_options()) {
        if (!metadata.contains(flag)) throw support::Failure("a part does not say its " + flag);
    }
    const auto is_on = [&](const char* flag) { return support::number_in(metadata, flag).value_or(0) != 0; };
    EncodeArguments arguments;
    arguments.codec = codec_named(metadata.at("--codec"), is_on("--resident"));
    arguments.deflate = is_on("--deflate");
    arguments.filtered_overviews = is_on("--filtered-overviews");
    for (const SettingFlag& row : setting_flags()) {
        if (!metadata.contains(row.flag) || !support::takes_setting(arguments.codec, row.setting)) continue;
        furl::Setting value = support::numbers_in(metadata, row.flag);
        if (row.kind == SettingFlag::Kind::off) value = !is_on(row.flag.c_str());
        if (row.kind == SettingFlag::Kind::name)
            value = value.numbers.empty()
                        ? metadata.at(row.flag)
                        : to_string(static_cast<furl::ColorSpace>(support::clamped<std::uint8_t>(value.numbers[0])));
        if (!value.numbers.empty() || !value.name.empty()) arguments.settings[row.setting] = value;
    }
    return arguments;
}

}  // namespace cli
