cmake_minimum_required(VERSION 3.21)

file(STRINGS include/furl/version.hpp furl_version REGEX "^#define FURL_VERSION_")
list(TRANSFORM furl_version REPLACE ".* " "")
list(JOIN furl_version . furl_version)
project(furl VERSION ${furl_version} DESCRIPTION "Textures that stay compressed in video memory" LANGUAGES CXX)

option(FURL_BUILD_EXAMPLES "Build the furl tool and the examples" ${PROJECT_IS_TOP_LEVEL})
option(FURL_BUILD_TESTS "Build the tests and the benchmark, if Catch2 is found" ${PROJECT_IS_TOP_LEVEL})
option(FURL_EXTRA_TESTS "Add the tests that need Vulkan, Chromium, Emscripten and cross compilers" OFF)
option(FURL_WARNINGS_AS_ERRORS "Treat warnings in the examples and tests as errors" OFF)
option(FURL_BUILD_C_LIBRARY "Build furl-c, the shared library of the C API, by default, and install it" OFF)
option(FURL_INSTALL "Generate the install rules" ${PROJECT_IS_TOP_LEVEL})

include(GNUInstallDirs)

if(NOT TARGET glm::glm)
    find_package(glm REQUIRED)
endif()
find_package(ZLIB REQUIRED)
find_package(Threads REQUIRED)

add_library(furl INTERFACE)
add_library(furl::furl ALIAS furl)
target_compile_features(furl INTERFACE cxx_std_20)
target_link_libraries(furl INTERFACE glm::glm ZLIB::ZLIB Threads::Threads)
# The encoders' templates make more sections than an ordinary object file of Windows holds. Clang adapts by itself.
target_compile_options(furl INTERFACE
    "$<$<COMPILE_LANG_AND_ID:CXX,MSVC>:/bigobj>"
    "$<$<AND:$<PLATFORM_ID:Windows>,$<COMPILE_LANG_AND_ID:CXX,GNU>>:-Wa,-mbig-obj>")
target_include_directories(furl INTERFACE
    "$<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>"
    "$<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>")

if(FURL_BUILD_EXAMPLES)
    include(cmake/program_settings.cmake)
endif()
include(cmake/compiled.cmake)
include(cmake/c_library.cmake)
if(FURL_BUILD_EXAMPLES)
    add_subdirectory(examples)
    if(FURL_BUILD_TESTS)
        enable_testing()
        add_subdirectory(tests)
    endif()
endif()

if(FURL_INSTALL)
    include(cmake/install.cmake)
endif()
