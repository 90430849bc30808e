#include "gl_context.hpp"

#if FURL_HAS_EGL
#define EGL_NO_X11
#include <EGL/egl.h>
#include <EGL/eglext.h>
#else
#include <GLFW/glfw3.h>
#endif

#include "failure.hpp"

namespace support {
namespace {

constexpr int gl_major = 4;
constexpr int gl_minor = 1;  // the last that macOS has; drivers give their newest

#if FURL_HAS_EGL
bool make_egl_context(EGLDisplay display) {
    if (display == EGL_NO_DISPLAY || eglInitialize(display, nullptr, nullptr) == EGL_FALSE ||
        eglBindAPI(EGL_OPENGL_API) == EGL_FALSE)
        return false;
    constexpr std::array<EGLint, 7> attributes{EGL_CONTEXT_MAJOR_VERSION,
                                               gl_major,
                                               EGL_CONTEXT_MINOR_VERSION,
                                               gl_minor,
                                               EGL_CONTEXT_OPENGL_PROFILE_MASK,
                                               EGL_CONTEXT_OPENGL_CORE_PROFILE_BIT,
                                               EGL_NONE};
    EGLContext context = eglCreateContext(display, EGL_NO_CONFIG_KHR, EGL_NO_CONTEXT, attributes.data());
    return context != EGL_NO_CONTEXT && eglMakeCurrent(display, EGL_NO_SURFACE, EGL_NO_SURFACE, context) == EGL_TRUE;
}
#else
bool make_hidden_window() {
    if (glfwInit() == GLFW_FALSE) return false;
    glfwWindowHint(GLFW_VISIBLE, GLFW_FALSE);
    glfwWindowHint(GLFW_CONTEXT_VERSION_MAJOR, gl_major);
    glfwWindowHint(GLFW_CONTEXT_VERSION_MINOR, gl_minor);
    glfwWindowHint(GLFW_OPENGL_PROFILE, GLFW_OPENGL_CORE_PROFILE);
    glfwWindowHint(GLFW_OPENGL_FORWARD_COMPAT, GLFW_TRUE);
    GLFWwindow* window = glfwCreateWindow(1, 1, "Furl", nullptr, nullptr);
    glfwMakeContextCurrent(window);
    return window != nullptr;
}
#endif

GLADloadfunc make_context() {
#if FURL_HAS_EGL
    if (make_egl_context(eglGetPlatformDisplay(EGL_PLATFORM_SURFACELESS_MESA, nullptr, nullptr)) ||
        make_egl_context(eglGetDisplay(EGL_DEFAULT_DISPLAY))) {
        return eglGetProcAddress;
    }
#else
    if (make_hidden_window()) return glfwGetProcAddress;
#endif
    throw Failure("no OpenGL 4.1 context is available (without a GPU, Mesa's libgl1-mesa-dri provides one)");
}

furl::gl::Device open_device() {
    const GLADloadfunc get_proc_address = make_context();
    if (gladLoadGL(get_proc_address) == 0) throw Failure("the OpenGL driver's functions cannot be loaded");
    return must(furl::gl::Device::open(get_proc_address));
}

}  // namespace

const furl::gl::Device& headless_gl() {
    // Never destroyed: at exit, the driver may have gone first.
    static const auto* const device = new furl::gl::Device(open_device());
    return *device;
}

std::string gl_description() {
    headless_gl();
    const auto text = [](GLenum name) { return std::string(reinterpret_cast<const char*>(glGetString(name))); };
    return text(GL_RENDERER) + ", OpenGL " + text(GL_VERSION);
}

}  // namespace support
