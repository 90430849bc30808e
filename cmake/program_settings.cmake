# Settings for Furl's own programs. None of them reaches a project that uses the library.
enable_language(C)  # for glad and stb
if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "The kind of build" FORCE)
endif()
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/bin")
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)  # as in furl-compiled, or macOS's linker warns
set(CMAKE_VISIBILITY_INLINES_HIDDEN ON)
set(CMAKE_OPTIMIZE_DEPENDENCIES ON)  # one static library need not wait for another
find_program(FURL_CCACHE ccache)
if(FURL_CCACHE AND PROJECT_IS_TOP_LEVEL AND NOT DEFINED CMAKE_CXX_COMPILER_LAUNCHER)
    set(CMAKE_C_COMPILER_LAUNCHER "${FURL_CCACHE}")
    set(CMAKE_CXX_COMPILER_LAUNCHER "${FURL_CCACHE}")
endif()
# Parsing the library is most of each file's time, so files are compiled together. Names must be unique among them.
if(NOT DEFINED CMAKE_UNITY_BUILD)
    set(CMAKE_UNITY_BUILD ON)
    set(CMAKE_UNITY_BUILD_BATCH_SIZE 0)
endif()
# -O2 rather than -O3: it is what most engines use, it is as fast here, and it builds sooner.
string(REPLACE "-O3" "-O2" CMAKE_CXX_FLAGS_RELEASE "${CMAKE_CXX_FLAGS_RELEASE}")

# GCC collects its garbage from 128 MiB on, which costs these large files a tenth of their time. This waits for 1 GiB.
add_compile_options($<$<COMPILE_LANG_AND_ID:CXX,GNU>:--param=ggc-min-heapsize=1048576>)

add_library(furl-warnings INTERFACE)
if(CMAKE_CXX_COMPILER_ID MATCHES "GNU|Clang")
    target_compile_options(furl-warnings INTERFACE
        -Wall -Wextra -Wpedantic -Wshadow $<$<BOOL:${FURL_WARNINGS_AS_ERRORS}>:-Werror>)
endif()

# For tests and file readers, which spend most of their time in code that is compiled apart.
function(furl_compile_quickly target)
    target_compile_options(${target} PRIVATE $<$<CXX_COMPILER_ID:GNU,Clang>:-O1>)
endfunction()

# furl_add_interface(NAME SOURCE...): a program whose own files, NAME-code, have no loop over texels. For those, -Og takes
# GCC a third less time than -O1. They are linked last, since of two copies of an inline function the first is kept.
function(furl_add_interface name)
    add_library(${name}-code OBJECT ${ARGN})
    target_compile_options(${name}-code PRIVATE $<$<CXX_COMPILER_ID:GNU,Clang>:-Og>)
    target_link_libraries(${name}-code PUBLIC furl-support CLI11::CLI11)
    add_executable(${name} $<TARGET_OBJECTS:furl-parts> $<TARGET_OBJECTS:furl-support>)
    target_link_libraries(${name} PRIVATE ${name}-code)
endfunction()
