find_package(Catch2 QUIET)
if(NOT Catch2_FOUND)
    message(STATUS "Catch2 was not found, so Furl's tests are not built")
    return()
endif()

file(GLOB support_sources CONFIGURE_DEPENDS support/*.cpp)
add_library(furl-test-support STATIC ${support_sources})
set_source_files_properties(support/main.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON COMPILE_OPTIONS $<$<CXX_COMPILER_ID:GNU,Clang>:-O0>)
target_include_directories(furl-test-support PUBLIC .)
target_link_libraries(furl-test-support PUBLIC furl-support Catch2::Catch2)

# Two programs, so that the sanitizers can run all that needs no GL driver.
file(GLOB cpu_sources CONFIGURE_DEPENDS adaptive/*.cpp codebook/*.cpp core/*.cpp file/*.cpp frozen/*.cpp
    fuzz/replay_test.cpp fuzz/targets.cpp height/*.cpp rle/*.cpp vq/*.cpp)
file(GLOB gl_sources CONFIGURE_DEPENDS gl/*.cpp)
foreach(kind cpu gl)
    add_executable(furl-${kind}-tests ${${kind}_sources})
    target_link_libraries(furl-${kind}-tests PRIVATE furl-test-support)
    furl_compile_quickly(furl-${kind}-tests)
    add_test(NAME ${kind} COMMAND furl-${kind}-tests "~[corpus]~[.]")
    add_test(NAME ${kind}-corpus COMMAND furl-${kind}-tests "[corpus]")
    set_tests_properties(${kind}-corpus PROPERTIES SKIP_REGULAR_EXPRESSION "FURL_CORPUS is not set")
endforeach()

target_compile_definitions(furl-cpu-tests PRIVATE FURL_FROZEN_FOLDER="${CMAKE_CURRENT_SOURCE_DIR}/frozen")

# The height tests again, on a codec built as many engines build it. These objects come first, so the linker takes them.
if(CMAKE_CXX_COMPILER_ID MATCHES "GNU|Clang")
    set(fast_sources ../examples/support/instances_height.cpp ../examples/support/instances_decode.cpp)
    set_source_files_properties(${fast_sources} PROPERTIES COMPILE_OPTIONS "-O2;-ffast-math")
    add_executable(furl-fast-math-tests ${fast_sources} height/bounds_test.cpp height/corpus_test.cpp)
    furl_compile_quickly(furl-fast-math-tests)
    target_link_libraries(furl-fast-math-tests PRIVATE furl-test-support)
    # With that flag the SIMD paths may round differently, so a blob's bytes are not compared.
    add_test(NAME fast-math COMMAND furl-fast-math-tests "~*SIMD*")
endif()

function(furl_script_test name script)
    add_test(NAME ${name} COMMAND bash "${CMAKE_CURRENT_SOURCE_DIR}/${script}" ${ARGN})
endfunction()

set(programs "$<TARGET_FILE_DIR:furl-cli>")
furl_script_test(cli cli/run.sh "${programs}")
furl_script_test(readme readme.sh)
furl_script_test(translate shaders/translate.sh "$<TARGET_FILE:furl-cli>")
find_package(nlohmann_json REQUIRED)
add_executable(furl-dump formats/dump.cpp)
target_link_libraries(furl-dump PRIVATE furl-support nlohmann_json::nlohmann_json)
furl_compile_quickly(furl-dump)
# The system's own Python has the system's packages, and one earlier on the path may not.
find_program(FURL_PYTHON python3 HINTS /usr/bin)
add_test(NAME formats-corpus COMMAND "${FURL_PYTHON}" "${CMAKE_CURRENT_SOURCE_DIR}/formats/check.py" "$<TARGET_FILE:furl-dump>")
set_tests_properties(formats-corpus PROPERTIES SKIP_REGULAR_EXPRESSION "FURL_CORPUS is not set")

add_test(NAME minimal-cpu COMMAND furl-minimal-cpu)
add_test(NAME minimal-gl COMMAND xvfb-run -a "${programs}/furl-minimal-gl" once)
add_test(NAME viewer COMMAND xvfb-run -a -s "-screen 0 800x600x24 -noreset" bash "${CMAKE_CURRENT_SOURCE_DIR}/viewer/run.sh" "${programs}")
# Both would take the first free display.
set_tests_properties(minimal-gl viewer PROPERTIES RESOURCE_LOCK display)

option(FURL_EXTRA_TESTS "Add the tests that need Chromium and cross compilers" OFF)
if(FURL_EXTRA_TESTS)
    furl_script_test(web web/run.sh "${programs}")
    furl_script_test(mingw cross/run.sh mingw "${PROJECT_BINARY_DIR}")
    furl_script_test(aarch64 cross/run.sh aarch64 "${PROJECT_BINARY_DIR}")
endif()

add_subdirectory(consumer)
add_subdirectory(bench)
if(FURL_FUZZ)
    add_subdirectory(fuzz)
endif()
if(FURL_LINT)
    include(../cmake/lint.cmake)
endif()
