# Writes furl/glsl.hpp, which offers each file in shaders/ as a string constant named after it.
function(furl_embed_shaders output)
    set(constants "")
    foreach(shader IN LISTS ARGN)
        get_filename_component(name "${shader}" NAME_WE)
        file(READ "${shader}" rest)
        string(APPEND constants "\ninline constexpr std::string_view ${name} =")
        # MSVC refuses a single literal of over 16,000 bytes or so, but joins shorter ones.
        string(LENGTH "${rest}" length)
        foreach(start RANGE 0 ${length} 8000)
            string(SUBSTRING "${rest}" ${start} 8000 piece)
            string(APPEND constants "\nR\"glsl(${piece})glsl\"")
        endforeach()
        string(APPEND constants ";\n")
    endforeach()
    file(CONFIGURE OUTPUT "${output}" @ONLY CONTENT [=[
// The text of Furl's shaders. CMake writes this file from shaders/.
#pragma once

#include <string_view>

namespace furl::glsl {
@constants@
}  // namespace furl::glsl
]=])
    set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${ARGN})
endfunction()
