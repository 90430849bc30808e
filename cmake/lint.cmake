# All C++ as two files for clang-tidy, which spends most of its time on the headers. These targets are never built.
foreach(folder examples tests)
    file(GLOB_RECURSE sources CONFIGURE_DEPENDS "${PROJECT_SOURCE_DIR}/${folder}/*.cpp")
    # Catch2's own main, the unit whose point is the macros that it defines, and the program that must never change.
    list(FILTER sources EXCLUDE REGEX "tests/support/main.cpp|second_unit.cpp|tests/released/program|node_modules")
    set(text "#include <glad/gl.h>\n")
    if(folder STREQUAL examples)
        # This one also has every encoder.
        string(APPEND text "#undef FURL_DETAIL_LINKED\n#define FURL_DETAIL_COMPILING\n")
    endif()
    foreach(source IN LISTS sources)
        string(MD5 unique "${source}")
        string(APPEND text "#undef main\n#define main main_${unique}\n#include \"${source}\"\n")
    endforeach()
    file(CONFIGURE OUTPUT "lint-${folder}.cpp" CONTENT "${text}")
    add_library(furl-lint-${folder} OBJECT EXCLUDE_FROM_ALL "${CMAKE_CURRENT_BINARY_DIR}/lint-${folder}.cpp")
    set_target_properties(furl-lint-${folder} PROPERTIES UNITY_BUILD OFF)
    target_link_libraries(furl-lint-${folder} PRIVATE furl-test-support furl-imgui)
    target_include_directories(furl-lint-${folder} SYSTEM PRIVATE "${NIFTI_INCLUDE_DIR}" ${GDAL_INCLUDE_DIR})
    target_include_directories(furl-lint-${folder} SYSTEM PRIVATE "${CMAKE_CURRENT_BINARY_DIR}")  # the docs' snippets
    target_include_directories(furl-lint-${folder} SYSTEM PRIVATE "${PROJECT_BINARY_DIR}/examples")  # vulkan_spirv.h
    foreach(target furl-support furl-cli-code furl-cpu-tests furl-bench)
        target_compile_definitions(furl-lint-${folder} PRIVATE "$<TARGET_PROPERTY:${target},COMPILE_DEFINITIONS>")
    endforeach()
endforeach()
