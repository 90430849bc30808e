# Debian ships Dear ImGui as a library, and its back ends as source among its examples.
find_path(IMGUI_INCLUDE_DIR imgui.h PATH_SUFFIXES imgui)
find_library(IMGUI_LIBRARY imgui)
find_path(IMGUI_BACKENDS_DIR imgui_impl_glfw.cpp
    HINTS "${IMGUI_INCLUDE_DIR}/backends" "${IMGUI_INCLUDE_DIR}/../../share/doc/libimgui-dev/examples/backends")
if(NOT IMGUI_INCLUDE_DIR OR NOT IMGUI_LIBRARY OR NOT IMGUI_BACKENDS_DIR)
    message(STATUS "Dear ImGui with the source of its back ends was not found, so the viewer is not built")
    return()
endif()

# Kept apart so that Furl's warnings and linters do not apply to it. It shares the viewer's GL loader.
file(CONFIGURE OUTPUT backends.cc CONTENT [[
#include <glad/gl.h>
#define IMGUI_IMPL_OPENGL_LOADER_CUSTOM
#include <imgui_impl_glfw.cpp>
#include <imgui_impl_opengl3.cpp>
]])
add_library(furl-imgui STATIC "${CMAKE_CURRENT_BINARY_DIR}/backends.cc")
target_include_directories(furl-imgui SYSTEM PUBLIC "${IMGUI_INCLUDE_DIR}" "${IMGUI_INCLUDE_DIR}/backends" "${IMGUI_BACKENDS_DIR}")
target_link_libraries(furl-imgui PUBLIC "${IMGUI_LIBRARY}" furl-glad glfw)
# Debian's build leaves stb_truetype and stb_rect_pack to this library.
find_library(STB_LIBRARY stb)
if(STB_LIBRARY)
    target_link_libraries(furl-imgui PUBLIC "${STB_LIBRARY}")
endif()

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
furl_add_interface(furl-view ${sources})
target_link_libraries(furl-view-code PUBLIC furl-imgui)
