// The furl tool's command line. It exits with 0, with 1 for bad input, or with 2 for bad usage.
#include <CLI/CLI.hpp>
#include <furl/version.hpp>
#include <iostream>

#if defined(__GLIBC__)
#include <malloc.h>
#endif

#include "commands.hpp"
#include "flags.hpp"
#include "support/formats/formats.hpp"

namespace {

using cli::add_threads;
using cli::amount;
using cli::check_flags_suit_inputs;
using support::add_list;
using support::add_read_options;

CLI::Option* add_image(CLI::App& command, std::optional<std::string>& image) {
    return command.add_option("--image", image, "Which image, in a file that holds several")->type_name("STEM");
}

void add_add(CLI::App& app, cli::AddArguments& arguments) {
    CLI::App& command = *app.add_subcommand("add", "Add images to a codebook collection");
    command.add_option("file", arguments.collection, "The .furl file")->required();
    command.add_option("inputs", arguments.inputs, "The images")->required();
    command.add_option("--bpp", arguments.bpp, "The budget of these images; the collection's by default")
        ->check(amount(false));
    add_threads(command, arguments.threads);
    support::add_raw_options(command, arguments.read);
    support::add_no_data(command, arguments.read);
    command.callback([&] {
        check_flags_suit_inputs(arguments.read, arguments.inputs);
        cli::add(arguments);
    });
}

void add_merge(CLI::App& app, cli::MergeArguments& arguments) {
    CLI::App& command = *app.add_subcommand("merge", "Join the parts that encode --shard made");
    command.add_option("parts", arguments.parts, "All the parts, in any order")->required();
    command.add_option("-o,--output", arguments.output, "The .furl file to write")->required();
    add_threads(command, arguments.threads);
    command.callback([&] { cli::merge(arguments); });
}

void add_decode(CLI::App& app, cli::DecodeArguments& arguments) {
    CLI::App& command = *app.add_subcommand("decode", "Write one level of a .furl file as an ordinary file");
    command.add_option("file", arguments.input, "The .furl file")->required();
    command.add_option("-o,--output", arguments.output, "The file to write: " + support::written_extensions())
        ->required()
        ->check(support::must_pass([](const std::string& name) { return support::format_to_write(name) != nullptr; },
                                   "end in " + support::written_extensions()));
    support::add_count(command, "--level", arguments.level,
                       "The mip level, or of a tiled file the overview; 0 by default")
        ->check(amount(true));
    add_list(command, "--window", arguments.window, ',', "Only this rectangle of the level")
        ->type_name("X,Y,W,H")
        ->expected(4)
        ->check(amount(true));
    add_image(command, arguments.image);
    command.add_flag("--gpu", arguments.gpu, "Decode with the GLSL decoder; needs no display");
    command.add_flag("--no-error-map", arguments.no_error_map, "Decode a codebook image from its codebooks alone");
    add_threads(command, arguments.threads);
    command
        .add_option("--median", arguments.median, "Smooth heights by a 3 x 3 median that moves none further than this")
        ->check(amount(false));
    command.callback([&] { cli::decode(arguments); });
}

void add_info(CLI::App& app, cli::InfoArguments& arguments) {
    CLI::App& command = *app.add_subcommand("info", "Check a .furl file, and say what it holds");
    command.add_option("file", arguments.input, "The .furl file")->required();
    command.add_flag("--json", arguments.json, "Print JSON");
    command.callback([&] { cli::info(arguments); });
}

void add_compare(CLI::App& app, cli::CompareArguments& arguments) {
    CLI::App& command = *app.add_subcommand("compare", "Measure the error of a .furl file against its source");
    command.add_option("source", arguments.source, "The file that was encoded")->required();
    command.add_option("file", arguments.input, "The .furl file")->required();
    add_image(command, arguments.image);
    command.add_option("--diff", arguments.diff, "Draw the error, with the largest as white")
        ->type_name("OUT.png")
        ->check(support::png_name());
    command.add_flag("--json", arguments.json, "Print JSON");
    add_read_options(command, arguments.read);
    command.callback([&] { cli::compare(arguments); });
}

void add_shader(CLI::App& app, cli::ShaderArguments& arguments) {
    CLI::App& command = *app.add_subcommand("shader", "Print GLSL that is ready to paste");
    auto* codecs = command
                       .add_option("codecs", arguments.codecs,
                                   "Codecs whose general shader to print, and tiles for the pager's functions")
                       ->check(CLI::IsMember(cli::shader_codecs()));
    auto* files = command.add_option("--for", arguments.files, "Print a cheaper, specialised shader for these files")
                      ->type_name("FILE.furl");
    add_image(command, arguments.image)->needs(files);
    command.add_option("--check", arguments.check, "Print no GLSL, but check that this shader reads those blobs")
        ->type_name("SHADER")
        ->needs(files)
        ->excludes(codecs);
    command.callback([&] { cli::shader(arguments); });
}

/// Left alone, glibc hands each tile's memory back to the system, and faulting it in again takes half of the time.
void keep_freed_memory() {
#if defined(__GLIBC__)
    mallopt(M_MMAP_THRESHOLD, 32 << 20);
    mallopt(M_TRIM_THRESHOLD, 64 << 20);
#endif
}

int run(int argc, char** argv) {
    CLI::App app("Furl keeps textures compressed in video memory, and samples them there.", "furl");
    app.set_version_flag("--version", "furl " + std::to_string(FURL_VERSION_MAJOR) + "." +
                                          std::to_string(FURL_VERSION_MINOR) + "." +
                                          std::to_string(FURL_VERSION_PATCH));
    app.require_subcommand(0, 1);
    cli::EncodeArguments encode;
    cli::AddArguments add;
    cli::MergeArguments merge;
    cli::DecodeArguments decode;
    cli::InfoArguments info;
    cli::CompareArguments compare;
    cli::ShaderArguments shader;
    add_encode(app, encode);
    add_add(app, add);
    add_merge(app, merge);
    add_decode(app, decode);
    add_info(app, info);
    add_compare(app, compare);
    add_shader(app, shader);
    app.add_subcommand("formats", "List the file formats that this build reads and writes")->callback(cli::formats);
    const int status = support::parse_and_run(app, argc, argv);
    if (!app.get_subcommands().empty() || app.count("--help") + app.count("--version") > 0) return status;
    std::cerr << app.help();
    return support::bad_usage;
}

}  // namespace

int main(int argc, char** argv) {
    keep_freed_memory();
    return support::run_program("furl", [&] { return run(argc, argv); });
}
