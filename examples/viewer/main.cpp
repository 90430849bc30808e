// furl-view's command line. It exits with 0, with 1 for bad input or no usable OpenGL, or with 2 for bad usage.
#include <CLI/CLI.hpp>
#include <iostream>

#include "figures.hpp"
#include "samples.hpp"
#include "support/flags.hpp"
#include "support/text.hpp"
#include "surface.hpp"

namespace {

struct Arguments {
    std::string file;
    std::string sample = "map";
    std::string screenshot;
    std::string keys;
    std::vector<int> window{1280, 800};
    viewer::OpenOptions open;
};

void add_options(CLI::App& app, Arguments& arguments) {
    std::map<std::string, furl::Codec> codecs;
    for (const support::CodecRow& row : support::codecs()) codecs[to_string(row.codec)] = row.codec;
    auto* file = app.add_option("file", arguments.file, "A .furl file, or a source file to compress on the spot");
    app.add_option("--sample", arguments.sample, "A generated sample; the map by default")
        ->check(CLI::IsMember(viewer::sample_names()))
        ->excludes(file);
    app.add_option("--image", arguments.open.image, "Which image, in a file that holds several")
        ->type_name("STEM")
        ->needs(file);
    app.add_option("--source", arguments.open.source, "What a .furl file was made from, to compare with")->needs(file);
    app.add_option("--drape", arguments.open.drape, "An image to lay over terrain: a .furl file or a source")
        ->needs(file);
    support::add_choice(app, "--codec", arguments.open.codec, codecs,
                        "For a source file; chosen by its content by default")
        ->needs(file);
    app.add_option("--quality", arguments.open.quality,
                   "For a source file: bits a texel, or the largest error of heights; 0 is the codec's default")
        ->check(CLI::Range(0.0, 1e9).description(""))
        ->needs(file);
    app.add_option("--budget", arguments.open.budget_mib, "The video memory for tiles and their cache; 128 by default")
        ->type_name("MIB")
        ->check(CLI::Range(0.001, 2047.0).description(""));
    support::add_list(app, "--window", arguments.window, 'x',
                      "The size of the window or the screenshot; 1280x800 by default")
        ->type_name("WxH")
        ->expected(2)
        ->check(CLI::Range(16, 16384).description(""));
    auto* screenshot =
        app.add_option("--screenshot", arguments.screenshot, "Write a picture and the figures, with no display")
            ->type_name("OUT.png")
            ->check(support::png_name());
    app.add_option("--keys", arguments.keys, "Keys to type before the screenshot; h hides the panel")
        ->needs(screenshot);
    support::add_read_options(app, arguments.open.read);
}

void view(const Arguments& arguments) {
    for (const std::string& input : {arguments.file, arguments.open.source, arguments.open.drape})
        support::refuse_to_overwrite(input, arguments.screenshot);
    viewer::Document document = arguments.file.empty() ? viewer::open_sample(arguments.sample)
                                                       : viewer::open_document(arguments.file, arguments.open);
    if (arguments.file.empty() && arguments.open.budget_mib) viewer::set_budget(document, *arguments.open.budget_mib);
    const auto make_app = [&] { return std::make_unique<viewer::App>(std::move(document), arguments.file); };
    const glm::ivec2 size(arguments.window[0], arguments.window[1]);
    if (arguments.screenshot.empty()) return viewer::run_in_window(make_app, size);
    for (const auto& [label, figure] : viewer::take_screenshot(make_app, size, arguments.keys, arguments.screenshot))
        std::cout << label << ": " << figure << '\n';
}

}  // namespace

int main(int argc, char** argv) {
    return support::run_program("furl-view", [&] {
        CLI::App app("Shows compressed textures as a shader reads them.", "furl-view");
        Arguments arguments;
        add_options(app, arguments);
        app.callback([&] { view(arguments); });
        return support::parse_and_run(app, argc, argv);
    });
}
