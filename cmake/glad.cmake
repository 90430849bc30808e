# Generates a GL loader with the system's glad 2, from the specification that comes with it.
find_program(GLAD_PROGRAM glad REQUIRED)

set(glad_dir "${PROJECT_BINARY_DIR}/glad")
add_custom_command(
    OUTPUT "${glad_dir}/src/gl.c" "${glad_dir}/include/glad/gl.h"
    COMMAND "${GLAD_PROGRAM}" --quiet --reproducible --api gl:core=4.5 --extensions GL_KHR_debug --out-path "${glad_dir}" c
    COMMENT "Generating the GL loader"
    VERBATIM)
add_library(furl-glad STATIC "${glad_dir}/src/gl.c" "${glad_dir}/include/glad/gl.h")
target_include_directories(furl-glad SYSTEM PUBLIC "${glad_dir}/include")
