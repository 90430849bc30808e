// The flags of `furl encode`.
#include <furl/tiles/shards.hpp>
#include <iostream>

#include "encode.hpp"
#include "setting_flags.hpp"

namespace cli {
namespace {

using furl::Codec;
using support::must_pass;

CLI::IsMember codec_name() {
    std::vector<std::string> names;
    for (const support::CodecRow& row : support::codecs()) {
        if (row.codec != Codec::height_resident) names.push_back(to_string(row.codec));
    }
    return CLI::IsMember(names);
}

/// A flag that a codec would ignore is an error.
void check_flags_suit_codec(const CLI::App& command, Codec codec) {
    const bool is_height = support::holds_heights(codec), is_codebook = codec == Codec::codebook;
    std::vector<std::pair<std::string, bool>> applies{
        {"--resident", is_height},
        {"--input-encoding", is_height},
        {"--filtered-overviews", is_height},
        {"--categories", is_codebook},
        {"--example", is_codebook},
        {"--codebook-only", is_codebook},
        {"--codebook", is_codebook || codec == Codec::vq},
        {"--tile", bool(furl::detail::check_tiles_codec(codec))},
        {"--grid", codec == Codec::adaptive || codec == Codec::lightfield}};
    for (const SettingFlag& row : setting_flags())
        applies.emplace_back(row.flag, support::takes_setting(codec, row.setting));
    for (const auto& [flag, suits] : applies) {
        if (!suits && command.count(flag) > 0)
            throw UsageError(flag + " does not apply to " +
                             (codec == Codec::height_resident ? "height --resident" : to_string(codec)));
    }
}

void check_flags_go_together(const CLI::App& command, const EncodeArguments& arguments) {
    for (const char* lossy : {"colors", "max_error", "bpp", "coarse_bpp", "alpha_test"}) {
        if (arguments.number("labels") > 0 && arguments.number(lossy) > 0)
            throw UsageError(
                "--labels stay exact, so they do not go with --colors, --max-error, --bpp, --coarse-bpp or "
                "--alpha-test");
    }
    if (arguments.number("colors") > 0 && command.count("--max-error") > 0 && arguments.number("max_error") == 0)
        throw UsageError("--colors gives up exactness for a smaller palette, so it does not go with --max-error 0");
    if (arguments.codec != Codec::codebook) return;
    for (const std::string flag : {"--block", "--categories", "--example"}) {
        if (!arguments.codebook.empty() && command.count(flag) > 0)
            throw UsageError(flag + " was settled when the file of --codebook was made");
    }
    if (!arguments.codebook.empty() && arguments.tile == 0)
        throw UsageError("--codebook needs --tile here; furl add extends a collection");
    if (!arguments.shard.empty() && arguments.codebook.empty())
        throw UsageError(
            "parts share a public codebook: make it first with --codebook-only, and give it as --codebook");
}

/// codebook's blocks are square, so it takes one side for two equal ones.
void check_block(Codec codec, std::vector<double>& sides) {
    if (codec == Codec::vq && (sides.size() == 1 || sides.size() > 3))
        throw UsageError("--block takes two or three sides, as in 4x4 or 2x2x2");
    if (codec == Codec::vq) return;
    if (sides.size() > 2 || sides.front() != sides.back() || (sides[0] != 8 && sides[0] != 16))
        throw UsageError("--block takes 8 or 16 for codebook");
    sides.resize(1);
}

/// Layout 1 stays the default, so that new tiles meet those that users have, and their shaders read them.
void suggest_layout(const EncodeArguments& arguments) {
    const bool has_edges = arguments.number("shared_edges") > 0 || arguments.tile > 0,
               resident = arguments.codec == Codec::height_resident;
    if (!support::holds_heights(arguments.codec) || arguments.settings.contains("layout") ||
        arguments.number("max_error") == 0)
        return;
    if (has_edges || resident)
        std::cerr << "hint: --layout 2 shades " << (resident ? "without terraces" : "with fainter ridges at the edges")
                  << "; keep --layout 1 for "
                  << (has_edges ? "tiles that must meet older ones" : "shaders that were pasted earlier") << '\n';
}

}  // namespace

void add_encode(CLI::App& app, EncodeArguments& arguments) {
    CLI::App& command = *app.add_subcommand("encode", "Compress files into one .furl file");
    const auto* codec =
        command.add_option("codec")->description("The codec")->type_name("TEXT")->required()->check(codec_name());
    command.add_option("inputs", arguments.inputs, "The source files")->required();
    command.add_option("-o,--output", arguments.output, "The .furl file to write")->required();
    add_setting_flags(command, arguments.settings);
    command.get_option("--bpp")->excludes("--max-error");
    command.get_option("--rms-error")->excludes("--max-error")->excludes("--bpp");
    command.add_flag("--deflate", arguments.deflate, "Deflate the blobs, for distribution");
    add_threads(command, arguments.threads);
    const std::string for_large = "For large inputs, with rle, vq, codebook and height";
    auto* tile =
        support::add_count(command, "--tile", arguments.tile, "Cut it into tiles of this side, and add overviews")
            ->check(CLI::Range(16, 16384))
            ->check(must_pass([](const std::string& side) { return side.back() % 2 == 0; }, "be even"))
            ->group(for_large);
    auto* shard =
        command.add_option("--shard", arguments.shard, "Make only part I of N, from 1, for furl merge")
            ->type_name("I/N")
            ->check(must_pass([](const std::string& text) { return furl::detail::Shard::parse(text).has_value(); },
                              "be I/N, with I from 1 to N"))
            ->needs(tile)
            ->group(for_large);
    command
        .add_flag("--codebook-only", arguments.codebook_only, "Write just the public codebooks, for the parts to share")
        ->needs(tile)
        ->excludes(shard)
        ->group(for_large);
    command
        .add_option("--codebook", arguments.codebook,
                    "vq, and codebook with --tile: reuse the codebook of an earlier file")
        ->type_name("FILE.furl");
    support::add_count(command, "--categories", arguments.categories, "How many public codebooks; chosen by default")
        ->check(CLI::Range(1, 64))
        ->group("For codebook");
    command.add_option("--example", arguments.examples, "An image that seeds a category; give one for each")
        ->allow_extra_args(false)
        ->excludes("--categories")
        ->type_name("IMAGE")
        ->group("For codebook");
    const auto* resident = command.add_flag("--resident")
                               ->description("The form that stays compressed in video memory")
                               ->group("For height");
    command
        .add_flag("--filtered-overviews", arguments.filtered_overviews,
                  "Overviews average heights, rather than pick every second")
        ->needs(tile)
        ->group("For height");
    support::add_read_options(command, arguments.read);
    command.callback([&, codec, resident] {
        arguments.codec = codec_named(codec->as<std::string>(), resident->as<bool>());
        check_flags_suit_codec(command, arguments.codec);
        check_flags_go_together(command, arguments);
        check_flags_suit_inputs(arguments.read, arguments.inputs);
        if (arguments.settings.contains("block")) check_block(arguments.codec, arguments.settings["block"].numbers);
        arguments.read.fit = support::codec_row(arguments.codec).fit;
        arguments.read.labels = arguments.number("labels") > 0;
        encode(arguments);
        suggest_layout(arguments);
    });
}

}  // namespace cli
