// The flags of `furl encode`.
#include <iostream>

#include "flags.hpp"
#include "tiles/shards.hpp"

namespace cli {
namespace {

using support::add_choice;
using support::add_list;
using support::must_pass;

CLI::IsMember codec_name() {
    std::vector<std::string> names;
    for (const support::CodecRow& row : support::codecs()) {
        if (row.command.find(' ') == std::string::npos) names.push_back(row.command);
    }
    return CLI::IsMember(names);
}

/// A flag that a codec would ignore is an error.
void check_flags_suit_codec(const CLI::App& command, const EncodeArguments& arguments) {
    const support::CodecRow& row = arguments.row();
    const std::string& form = row.command;
    for (const support::CodecRow& other : support::codecs()) {
        const auto unsuited = std::ranges::find_if(
            other.flags, [&](const std::string& flag) { return command.count(flag) > 0 && !row.flags.contains(flag); });
        if (unsuited != other.flags.end()) throw UsageError(*unsuited + " does not apply to " + form);
    }
    if (arguments.labels &&
        arguments.colors + arguments.max_error + arguments.bpp + arguments.coarse_bpp + arguments.alpha_test > 0)
        throw UsageError(
            "--labels stay exact, so they do not go with --colors, --max-error, --bpp, --coarse-bpp or --alpha-test");
    if (arguments.colors > 0 && command.count("--max-error") > 0 && arguments.max_error == 0)
        throw UsageError("--colors gives up exactness for a smaller palette, so it does not go with --max-error 0");
    for (const std::string flag : {"--block", "--categories", "--example"}) {
        if (form == "codebook" && !arguments.codebook.empty() && command.count(flag) > 0)
            throw UsageError(flag + " was settled when the file of --codebook was made");
    }
    if (form == "codebook" && !arguments.codebook.empty() && arguments.tile == 0)
        throw UsageError("--codebook needs --tile here; furl add extends a collection");
    if (form == "codebook" && !arguments.shard.empty() && arguments.codebook.empty())
        throw UsageError(
            "parts share a public codebook: make it first with --codebook-only, and give it as --codebook");
}

/// Layout 1 stays the default, so that new tiles meet those that users have, and their shaders read them.
void suggest_layout(const EncodeArguments& arguments) {
    const bool has_edges = arguments.shared_edges || arguments.tile > 0;
    if (arguments.codec != "height" || arguments.layout != 0 || arguments.max_error == 0) return;
    if (has_edges || arguments.resident)
        std::cerr << "hint: --layout 2 shades "
                  << (arguments.resident ? "without terraces" : "with fainter ridges at the edges")
                  << "; keep --layout 1 for "
                  << (has_edges ? "tiles that must meet older ones" : "shaders that were pasted earlier") << '\n';
}

}  // namespace

void add_encode(CLI::App& app, EncodeArguments& arguments) {
    CLI::App& command = *app.add_subcommand("encode", "Compress files into one .furl file");
    command.add_option("codec", arguments.codec, "The codec")->required()->check(codec_name());
    command.add_option("inputs", arguments.inputs, "The source files")->required();
    command.add_option("-o,--output", arguments.output, "The .furl file to write")->required();
    auto* max_error =
        command
            .add_option("--max-error", arguments.max_error, "The largest error in any channel; 0, lossless, by default")
            ->check(amount(true));
    command.add_option("--bpp", arguments.bpp, "A budget for the whole file, in bits for each texel of level 0")
        ->check(amount(false))
        ->excludes(max_error);
    command.add_flag("--mips", arguments.mips, "Store all mip levels");
    command
        .add_option("--coarse-bpp", arguments.coarse_bpp,
                    "rle and adaptive: store mips, in this many more bits for each texel of level 0")
        ->check(amount(false));
    command
        .add_option("--alpha-test", arguments.alpha_test,
                    "Mips keep the share of texels whose alpha reaches this threshold, from 0 to 1")
        ->check(amount(false))
        ->check(must_pass([](const std::string& text) { return std::atof(text.c_str()) < 1; }, "be less than 1"));
    command.add_flag("--deflate", arguments.deflate, "Deflate the blobs, for distribution");
    using furl::ColorSpace;
    add_choice(command, "--color-space", arguments.color_space,
               std::map<std::string, ColorSpace>{
                   {"srgb", ColorSpace::srgb}, {"linear", ColorSpace::linear}, {"data", ColorSpace::data}},
               "How mips and filters average: srgb for images by default; data for normal maps, masks and the like");
    add_threads(command, arguments.threads);
    const std::string for_large = "For large inputs, with rle, codebook and height";
    auto* tile =
        support::add_count(command, "--tile", arguments.tile, "Cut it into tiles of this side, and add overviews")
            ->check(CLI::Range(16, 16384))
            ->check(must_pass([](const std::string& side) { return side.back() % 2 == 0; }, "be even"))
            ->group(for_large);
    auto* shard = command.add_option("--shard", arguments.shard, "Make only part I of N, from 1, for furl merge")
                      ->type_name("I/N")
                      ->check(must_pass([](const std::string& text) { return Shard::parse(text).has_value(); },
                                        "be I/N, with I from 1 to N"))
                      ->needs(tile)
                      ->group(for_large);
    command
        .add_flag("--codebook-only", arguments.codebook_only, "Write just the public codebooks, for the parts to share")
        ->needs(tile)
        ->excludes(shard)
        ->group(for_large);
    support::add_count(command, "--colors", arguments.colors, "At most this many colours")
        ->check(CLI::Range(1, 4096))
        ->group("For rle");
    command
        .add_flag("--labels", arguments.labels, "The texels name classes: keep them exact, and give mips the commonest")
        ->group("For rle");
    const std::string for_adaptive = "For adaptive";
    command.add_option("--rms-error", arguments.rms_error, "The RMS error of each cell")
        ->check(amount(true))
        ->excludes(max_error)
        ->excludes("--bpp")
        ->group(for_adaptive);
    add_list(command, "--empty", arguments.empty_value, ',', "The value of empty space; 0 by default")
        ->type_name("V[,G,B,A]")
        ->group(for_adaptive);
    support::add_count(command, "--cell-size", arguments.cell_size, "Chosen for the smallest size by default")
        ->check(CLI::IsMember({2, 4, 8, 16, 32, 64}))
        ->group(for_adaptive);
    support::add_count(command, "--max-atlas-size", arguments.max_atlas_size, "The device's limit on a texture's side")
        ->check(amount(false))
        ->group(for_adaptive);
    add_list(command, "--block", arguments.block, 'x',
             "vq: 2 texels a side by default. codebook: 8 or 16, chosen by default")
        ->type_name("WxH[xD]")
        ->check(amount(false));
    support::add_count(command, "--codewords", arguments.codewords, "256 by default")
        ->check(CLI::Range(1, 4096))
        ->group("For vq");
    command
        .add_option("--codebook", arguments.codebook,
                    "vq, and codebook with --tile: reuse the codebook of an earlier file")
        ->type_name("FILE.furl");
    const std::string for_codebook = "For codebook";
    support::add_count(command, "--categories", arguments.categories, "How many public codebooks; chosen by default")
        ->check(CLI::Range(1, 64))
        ->group(for_codebook);
    command.add_option("--example", arguments.examples, "An image that seeds a category; give one for each")
        ->allow_extra_args(false)
        ->excludes("--categories")
        ->type_name("IMAGE")
        ->group(for_codebook);
    command.add_flag("--no-error-map", arguments.no_error_map, "Spend the whole budget on codebooks")
        ->group(for_codebook);
    command.add_flag("--no-affine", arguments.no_affine, "Keep to flips and quarter turns")->group(for_codebook);
    command.add_flag("--exhaustive", arguments.exhaustive, "Compare each block with every entry; slow")
        ->group(for_codebook);
    support::add_count(command, "--key-spacing", arguments.key_spacing,
                       "A key in every so many views, and with 1 each view is coded alone; chosen by default")
        ->check(CLI::Range(1, 64))
        ->group("For lightfield");
    const std::string for_height = "For height";
    command.add_flag("--resident", arguments.resident, "The form that stays compressed in video memory")
        ->group(for_height);
    command.add_flag("--shared-edges", arguments.shared_edges, "Tiles decode their common border identically")
        ->group(for_height);
    support::add_count(command, "--layout", arguments.layout,
                       "2 makes the resident form and shared edges smooth; 1 by default")
        ->check(CLI::IsMember({1, 2}))
        ->group(for_height);
    command
        .add_flag("--filtered-overviews", arguments.filtered_overviews,
                  "Overviews average heights, rather than pick every second")
        ->needs(tile)
        ->group(for_height);
    add_list(command, "--coarse-max-error", arguments.coarse_max_errors, ',',
             "Bounds of their own for levels 1, 2 and so on")
        ->type_name("E1,E2,...")
        ->check(amount(true))
        ->group(for_height);
    command.add_option("--prediction", arguments.prediction, "fitted by default")
        ->check(CLI::IsMember({"fitted", "neville2", "neville4"}))
        ->group(for_height);
    command.add_option("--entropy", arguments.entropy, "rans by default")
        ->check(CLI::IsMember({"rans", "zlib"}))
        ->group(for_height);
    support::add_read_options(command, arguments.read);
    command.callback([&] {
        check_flags_suit_codec(command, arguments);
        check_flags_suit_inputs(arguments.read, arguments.inputs);
        arguments.read.fit = arguments.row().fit;
        arguments.read.labels = arguments.labels;
        encode(arguments);
        suggest_layout(arguments);
    });
}

}  // namespace cli
