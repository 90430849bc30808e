// Where the viewer draws: a window, or a picture file.
#pragma once

#include <functional>

#include "app.hpp"
#include "figures.hpp"

namespace viewer {

/// Called once there is an OpenGL context.
using MakeApp = std::function<std::unique_ptr<App>()>;

/// Until the user closes it.
void run_in_window(const MakeApp& make_app, glm::ivec2 size);

/// Needs no display. Types the `keys`, and lets the picture come to rest.
Figures take_screenshot(const MakeApp& make_app, glm::ivec2 size, const std::string& keys, const support::Path& path);

/// Dear ImGui, and the vertex array that the views draw with, on the current context.
class Canvas {
public:
    Canvas();
    Canvas(const Canvas&) = delete;
    Canvas& operator=(const Canvas&) = delete;
    ~Canvas();

    void draw(App& app, glm::ivec2 pixels, float density) const;

    /// What is in the bound framebuffer.
    static void save(glm::ivec2 pixels, const support::Path& path);

private:
    GLuint vertex_array_ = 0;
};

}  // namespace viewer
