# Without FURL_FUZZ there is no libFuzzer to link, and this target just shows the linter what it would otherwise miss.
if(NOT FURL_FUZZ)
    add_library(furl-fuzz-entry OBJECT EXCLUDE_FROM_ALL fuzzer.cpp ../cross/decode.cpp)
    target_link_libraries(furl-fuzz-entry PRIVATE furl-test-support)
    return()
endif()

# Only what the targets call, so that no encoder need be instrumented.
file(GLOB readers ../../examples/support/*_file.cpp ../../examples/support/*_files.cpp)
foreach(name bmp_runs files instances_decode metadata raster source text_header tiff_tags)
    list(APPEND readers ../../examples/support/${name}.cpp)
endforeach()
add_executable(furl-fuzz fuzzer.cpp targets.cpp ${readers})
set_target_properties(furl-fuzz PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 10)
target_include_directories(furl-fuzz PRIVATE .. ../../examples)
target_compile_definitions(furl-fuzz PRIVATE FURL_FROZEN_FOLDER="${CMAKE_CURRENT_SOURCE_DIR}/../frozen")
target_link_libraries(furl-fuzz PRIVATE furl::furl furl-warnings furl-stb)
target_link_options(furl-fuzz PRIVATE -fsanitize=fuzzer)
