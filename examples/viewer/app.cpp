#include "app.hpp"

#include <imgui.h>

#include <iostream>

#include <furl/furl.hpp>
#include "samples.hpp"
#include "support/program.hpp"
#include "support/stopwatch.hpp"
#include "support/text.hpp"

namespace viewer {
namespace {

std::unique_ptr<View> view_for(const Document& document) {
    if (document.has_heights()) return make_terrain_view();
    if (document.tiles) return make_tiles_view();
    const int dimensions = document.info.shape.dimensions;
    return dimensions == 2 ? make_image_view() : (dimensions == 3 ? make_volume_view() : make_light_field_view());
}

}  // namespace

std::string unused_name(const std::string& stem, const std::string& extension) {
    std::string name = stem + extension;
    for (int number = 2; std::filesystem::exists(name); ++number)
        name = stem + ("-" + std::to_string(number)).append(extension);
    return name;
}

App::App(Document document, support::Path path) : path_(std::move(path)), image_names_(image_names(path_)) {
    show(std::move(document), false);
}

void App::show(Document document, bool keep_view) {
    if (keep_view && document.has_heights() == document_.has_heights()) {
        view_->load(document);
    } else {
        std::unique_ptr<View> view = view_for(document);
        view->load(document);
        view_ = std::move(view);
        // The suggestion comes from the file that was opened, never from a name inside it.
        save_path_ = {};
        unused_name(path_.empty() ? document.name : support::stem_of(path_), ".furl")
            .copy(save_path_.data(), save_path_.size() - 1);
    }
    document_ = std::move(document);
    accumulator_.restart();
    wanted_ = document_.recipe;
    plain_ = plain_ && document_.source;
}

void App::start(Background::Job job, bool keep_view) {
    message_.clear();
    keep_view_ = keep_view;
    background_.start(std::move(job));
}

void App::open(const support::Path& path) {
    image_names_ = image_names(path);
    path_ = path;
    start([path](const furl::Execution&) { return open_document(path, {}); }, false);
}

void App::recompress() {
    start([document = document_,
           recipe = wanted_](const furl::Execution& execution) { return compress(document, recipe, execution); },
          true);
}

void App::save() {
    const std::string path = save_path_.data();
    if (path != saved_path_ && std::filesystem::exists(path))
        throw support::Failure(path, "it exists already, so choose another name");
    furl::File file{{{document_.name, document_.stored.blob, document_.metadata}}, document_.collection};
    if (!document_.stored.public_codebook.words().empty())
        file.blobs.push_back(
            {document_.metadata.at(furl::codebook::public_codebook_key), document_.stored.public_codebook});
    auto writer = support::create_output<furl::FileWriter>(path);
    for (const furl::NamedBlob& named : file.blobs) support::must(writer.add(named));
    support::must(writer.commit(file.metadata));
    saved_path_ = path;
    tell("Saved " + path);
}

void App::tell(const std::string& message, bool is_error) {
    if (message_ == support::printable(message)) return;
    message_ = support::printable(message);
    message_is_error_ = is_error;
    std::cerr << "furl-view: " << message_ << '\n';
}

void App::handle_key(char key) {
    if (key == 'h') panel_ = !panel_;
    if (key == 'n') {
        const auto& names = sample_names();
        const auto next = path_.empty() ? (std::find(names.begin(), names.end(), document_.name) - names.begin() + 1) %
                                              std::ssize(names)
                                        : 0;
        open_sample_named(names[next]);
    }
    if (!document_.source) return;
    if (key == 'c') plain_ = !plain_;
    if (key == 'k') save();
    if (key == '+' || key == '=' || key == '-') {
        wanted_.quality =
            std::max(wanted_.quality, 0.01F) * ((key == '-') == document_.has_heights() ? 1.5F : 1 / 1.5F);
        recompress();
    }
}

void App::open_sample_named(const std::string& name) {
    path_.clear();
    image_names_.clear();
    start([name](const furl::Execution& execution) { return open_sample(name, execution); }, false);
}

bool App::update(const Input& input) {
    handle_key(input.key);
    if (auto finished = background_.poll()) show(std::move(*finished), keep_view_);
    const bool changing = view_->update(input);
    if (changing || input.moves_the_picture()) accumulator_.restart();
    return changing || background_.busy();
}

void App::attempt(const std::function<void()>& action) try { action(); } catch (const std::exception& error) {
    tell(dynamic_cast<const std::bad_alloc*>(&error) != nullptr ? "there is not enough memory" : error.what(), true);
    wanted_ = document_.recipe;
}

void App::draw(glm::ivec2 pixels, float density) {
    const auto left = static_cast<int>(panel_width() * density);
    const glm::ivec2 size = glm::max(pixels - glm::ivec2(left, 0), 1);
    glViewport(left, 0, size.x, size.y);
    glFinish();
    const support::Stopwatch stopwatch;
    const auto draw_view = [&] { view_->draw(size, plain_); };
    is_noisy() ? accumulator_.draw({{left, 0}, size}, draw_view) : draw_view();
    glFinish();
    frame_seconds_ = stopwatch.seconds();
    if (panel_) draw_panel();
    // A control may have changed the picture. Many act as the button is let go.
    if (ImGui::IsAnyItemActive() || ImGui::IsMouseReleased(ImGuiMouseButton_Left)) accumulator_.restart();
}

}  // namespace viewer
