include(../cmake/glad.cmake)
find_package(CLI11 REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(OpenGL QUIET COMPONENTS EGL)
find_package(glfw3 QUIET)
find_package(GDAL QUIET)
find_path(STB_INCLUDE_DIR stb_image.h PATH_SUFFIXES stb REQUIRED)
if(NOT TARGET OpenGL::EGL AND NOT TARGET glfw)
    message(FATAL_ERROR "The examples need EGL or GLFW for an OpenGL context")
endif()

# stb's own code, kept apart so that Furl's warnings and linters do not apply to it.
file(CONFIGURE OUTPUT stb.c CONTENT [[
#define STB_IMAGE_IMPLEMENTATION
#define STB_IMAGE_WRITE_IMPLEMENTATION
#define STBI_FAILURE_USERMSG
#define STBI_NO_HDR
#define STBI_NO_PNM
#include <stdlib.h>
#include <zlib.h>
/* stb's own deflate writes on when it gets no more memory. Level 3 is faster than that, and smaller. */
static unsigned char* deflate_with_zlib(unsigned char* plain, int plain_size, int* size, int level) {
    uLongf room = compressBound(plain_size);
    unsigned char* packed = malloc(room);
    if (packed && compress2(packed, &room, plain, plain_size, 3) == Z_OK) return *size = (int)room, packed;
    free(packed);
    return 0;
}
#define STBIW_ZLIB_COMPRESS deflate_with_zlib
#include <stb_image.h>
#include <stb_image_write.h>
]])
add_library(furl-stb STATIC "${CMAKE_CURRENT_BINARY_DIR}/stb.c")
target_include_directories(furl-stb SYSTEM PUBLIC "${STB_INCLUDE_DIR}")
target_link_libraries(furl-stb PRIVATE ZLIB::ZLIB)

file(GLOB_RECURSE support_sources CONFIGURE_DEPENDS support/*.cpp)
add_library(furl-support STATIC ${support_sources})
furl_compile_quickly(furl-support)
target_include_directories(furl-support PUBLIC .)
target_link_libraries(furl-support PUBLIC furl-compiled furl-warnings furl-glad furl-stb)
if(TARGET OpenGL::EGL)
    target_link_libraries(furl-support PRIVATE OpenGL::EGL)
    target_compile_definitions(furl-support PUBLIC FURL_HAS_EGL=1)
else()
    target_link_libraries(furl-support PRIVATE glfw)
endif()

if(TARGET GDAL::GDAL)
    target_link_libraries(furl-support PRIVATE GDAL::GDAL)
    target_compile_definitions(furl-support PUBLIC FURL_HAS_GDAL=1)
else()
    message(STATUS "GDAL was not found, so the tool will not read or write GeoTIFF and the like")
endif()

find_path(NIFTI_INCLUDE_DIR nifti2_io.h PATH_SUFFIXES nifti)
find_library(NIFTI_LIBRARY nifti2)
if(NIFTI_INCLUDE_DIR AND NIFTI_LIBRARY)
    target_include_directories(furl-support SYSTEM PRIVATE "${NIFTI_INCLUDE_DIR}")
    target_link_libraries(furl-support PRIVATE "${NIFTI_LIBRARY}")
    target_compile_definitions(furl-support PUBLIC FURL_HAS_NIFTI=1)
else()
    message(STATUS "nifti_clib was not found, so the tool will not read NIfTI")
endif()

file(GLOB_RECURSE cli_sources CONFIGURE_DEPENDS cli/*.cpp)
furl_add_interface(furl-cli ${cli_sources})
set_target_properties(furl-cli PROPERTIES OUTPUT_NAME furl)
target_link_libraries(furl-cli-code PRIVATE nlohmann_json::nlohmann_json)

if(TARGET glfw)
    add_subdirectory(viewer)
    foreach(name gl paged)
        add_executable(furl-minimal-${name} minimal/${name}.cpp)
        target_link_libraries(furl-minimal-${name} PRIVATE furl-compiled furl-warnings furl-glad glfw)
        furl_compile_quickly(furl-minimal-${name})
    endforeach()
else()
    message(STATUS "GLFW was not found, so the viewer is not built")
endif()

# One target, so that both are built at once.
add_custom_target(furl-programs)
add_dependencies(furl-programs furl-cli)
if(TARGET furl-view)
    add_dependencies(furl-programs furl-view)
endif()

add_executable(furl-sample sample/main.cpp)
target_link_libraries(furl-sample PRIVATE furl-support)

add_executable(furl-minimal-cpu minimal/cpu.cpp)
target_link_libraries(furl-minimal-cpu PRIVATE furl-compiled furl-warnings)

# The next two are built only when they are asked for, by name or by the extra tests.
add_executable(furl-minimal-c minimal/c_api.c)
target_link_libraries(furl-minimal-c PRIVATE furl::c furl-warnings)
set_target_properties(furl-minimal-c PROPERTIES C_STANDARD 99 C_EXTENSIONS OFF EXCLUDE_FROM_ALL $<NOT:$<BOOL:${FURL_EXTRA_TESTS}>>)

find_package(Vulkan QUIET)
if(TARGET Vulkan::Vulkan AND TARGET Vulkan::glslangValidator)
    set(shaders "${PROJECT_SOURCE_DIR}/shaders")
    add_custom_command(OUTPUT vulkan_spirv.h DEPENDS minimal/vulkan.comp "${shaders}/common.glsl" "${shaders}/rle.glsl" VERBATIM
        COMMAND Vulkan::glslangValidator -V --quiet "-I${shaders}" --vn spirv "${CMAKE_CURRENT_SOURCE_DIR}/minimal/vulkan.comp" -o vulkan_spirv.h)
    add_custom_target(furl-minimal-spirv DEPENDS vulkan_spirv.h)
    add_executable(furl-minimal-vulkan minimal/vulkan.cpp)
    add_dependencies(furl-minimal-vulkan furl-minimal-spirv)
    target_include_directories(furl-minimal-vulkan SYSTEM PRIVATE "${CMAKE_CURRENT_BINARY_DIR}")
    target_link_libraries(furl-minimal-vulkan PRIVATE furl-compiled furl-warnings Vulkan::Vulkan)
    furl_compile_quickly(furl-minimal-vulkan)
    set_target_properties(furl-minimal-vulkan PROPERTIES EXCLUDE_FROM_ALL $<NOT:$<BOOL:${FURL_EXTRA_TESTS}>>)
endif()
