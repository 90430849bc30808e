# The benchmark is no test: nothing here can fail a build for being slow. Peers that are not installed are left out.
file(CONFIGURE OUTPUT stb_dxt.c CONTENT "#include <string.h>\n#define STB_DXT_IMPLEMENTATION\n#include <stb_dxt.h>\n")
file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_executable(furl-bench EXCLUDE_FROM_ALL ${sources} "${CMAKE_CURRENT_BINARY_DIR}/stb_dxt.c")
target_include_directories(furl-bench PRIVATE ..)
target_link_libraries(furl-bench PRIVATE furl-support)

function(furl_bench_peer name header)
    find_path(${name}_INCLUDE_DIR ${header})
    find_library(${name}_LIBRARY NAMES ${ARGN})
    if(${name}_INCLUDE_DIR AND ${name}_LIBRARY)
        target_include_directories(furl-bench SYSTEM PRIVATE "${${name}_INCLUDE_DIR}")
        target_link_libraries(furl-bench PRIVATE "${${name}_LIBRARY}")
        target_compile_definitions(furl-bench PRIVATE FURL_HAS_${name}=1)
    endif()
endfunction()

furl_bench_peer(ASTCENC astcenc.h astcenc)
