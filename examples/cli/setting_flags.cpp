#include "setting_flags.hpp"

namespace cli {

const std::vector<SettingFlag>& setting_flags() {
    using enum SettingFlag::Kind;
    constexpr const char* any = "Options";
    const auto one_of = [](const std::vector<std::string>& names) { return CLI::IsMember(names); };
    // clang-format off
    static const std::vector<SettingFlag> table{
        {"--max-error", "max_error", number, any, "The largest error in any channel; 0, lossless, by default", amount(true)},
        {"--bpp", "bpp", number, any, "A budget for the whole file, in bits for each texel of level 0", amount(false)},
        {"--mips", "mips", on, any, "Store all mip levels"},
        {"--coarse-bpp", "coarse_bpp", number, any,
         "rle and adaptive: store mips, in this many more bits for each texel of level 0", amount(false)},
        {"--alpha-test", "alpha_test", number, any,
         "Mips keep the share of texels whose alpha reaches this threshold, from 0 to 1", amount(false, 1)},
        {"--color-space", "color_space", name, any,
         "How mips and filters average: srgb for images by default; data for normal maps, masks and the like",
         one_of({"data", "linear", "srgb"})},
        {"--block", "block", sides, any, "vq: 2 texels a side by default. codebook: 8 or 16, chosen by default",
         amount(false), "WxH[xD]"},
        {"--colors", "colors", count, "For rle", "At most this many colours", CLI::Range(1, 4096)},
        {"--labels", "labels", on, "For rle", "The texels name classes: keep them exact, and give mips the commonest"},
        {"--rms-error", "rms_error", number, "For adaptive", "The RMS error of each cell", amount(true)},
        {"--empty", "empty_value", numbers, "For adaptive", "The value of empty space; 0 by default", {}, "V[,G,B,A]"},
        {"--cell-size", "cell_size", count, "For adaptive", "Chosen for the smallest size by default",
         one_of({"2", "4", "8", "16", "32", "64"})},
        {"--max-atlas-size", "max_atlas_size", count, "For adaptive", "The device's limit on a texture's side", amount(false)},
        {"--codewords", "codewords", count, "For vq", "256 by default", CLI::Range(1, 4096)},
        {"--no-error-map", "error_map", off, "For codebook", "Spend the whole budget on codebooks"},
        {"--no-affine", "affine", off, "For codebook", "Keep to flips and quarter turns"},
        {"--exhaustive", "exhaustive", on, "For codebook", "Compare each block with every entry; slow"},
        {"--key-spacing", "key_spacing", count, "For lightfield",
         "A key in every so many views, and with 1 each view is coded alone; chosen by default", CLI::Range(1, 64)},
        {"--shared-edges", "shared_edges", on, "For height", "Tiles decode their common border identically"},
        {"--layout", "layout", count, "For height", "2 makes the resident form and shared edges smooth; 1 by default",
         one_of({"1", "2"})},
        {"--coarse-max-error", "coarse_max_errors", numbers, "For height", "Bounds of their own for levels 1, 2 and so on",
         amount(true), "E1,E2,..."},
        {"--prediction", "prediction", name, "For height", "fitted by default", one_of({"fitted", "neville2", "neville4"})},
        {"--entropy", "entropy", name, "For height", "rans by default", one_of({"rans", "zlib"})},
    };
    // clang-format on
    return table;
}

void add_setting_flags(CLI::App& command, furl::Settings& settings) {
    using enum SettingFlag::Kind;
    for (const SettingFlag& row : setting_flags()) {
        const auto set = [&](const auto& value) { settings[row.setting] = value; };
        if (row.kind == on || row.kind == off) {
            command
                .add_flag_function(
                    row.flag, [set, &row](std::int64_t count) { set((count > 0) == (row.kind == on)); }, row.help)
                ->group(row.group);
            continue;
        }
        CLI::Option* option = row.kind == name     ? command.add_option_function<std::string>(row.flag, set, row.help)
                              : row.kind == number ? command.add_option_function<double>(row.flag, set, row.help)
                              : row.kind == count
                                  ? command.add_option_function<int>(row.flag, set, row.help)
                                  : command.add_option_function<std::vector<double>>(row.flag, set, row.help);
        option->transform(support::as_decimal)->check(row.check)->group(row.group);
        if (row.kind == sides) option->check(CLI::TypeValidator<int>("").description(""));
        if (!row.value_name.empty())
            option->delimiter(row.kind == sides ? 'x' : ',')->allow_extra_args(false)->type_name(row.value_name);
    }
}

}  // namespace cli
