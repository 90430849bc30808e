# Settings for Furl's own programs. None of them reaches a project that uses the library.
enable_language(C)  # for glad and stb
if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "The kind of build" FORCE)
endif()
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/bin")
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_EXTENSIONS OFF)
# -O2 rather than -O3: it is what most engines use, it is as fast here, and it builds sooner.
string(REPLACE "-O3" "-O2" CMAKE_CXX_FLAGS_RELEASE "${CMAKE_CXX_FLAGS_RELEASE}")

add_library(furl-warnings INTERFACE)
if(CMAKE_CXX_COMPILER_ID MATCHES "GNU|Clang")
    target_compile_options(furl-warnings INTERFACE
        -Wall -Wextra -Wpedantic -Wshadow $<$<BOOL:${FURL_WARNINGS_AS_ERRORS}>:-Werror>)
endif()

# Parsing the library takes most of each file's time, so the programs share it precompiled. A unity build has no need.
# With OWNER, the header is the one that was precompiled for that target.
function(furl_precompile target)
    cmake_parse_arguments(PARSE_ARGV 1 given "" "HEADER;OWNER" "")
    if(CMAKE_UNITY_BUILD)
        return()
    elseif(given_OWNER)
        target_precompile_headers(${target} REUSE_FROM ${given_OWNER})
    else()
        target_precompile_headers(${target} PRIVATE "${CMAKE_CURRENT_SOURCE_DIR}/${given_HEADER}")
    endif()
endfunction()

# For command lines and user interfaces, which would take longer to optimize than they ever run.
function(furl_compile_quickly source)
    if(NOT CMAKE_UNITY_BUILD)  # which leaves out files that have options of their own
        set_source_files_properties(${source} PROPERTIES COMPILE_OPTIONS $<$<CXX_COMPILER_ID:GNU,Clang>:-Og>)
    endif()
endfunction()
