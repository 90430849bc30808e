# furl-compiled: the one compiled copy of the encoders and bulk decoders, which Furl's own programs, its tests and the C
# library link. include/furl/core/compiled.hpp has the way. A project that uses furl::furl does not build it.

# furl_compiled_part(VARIABLE NAME HEADER...): appends a source that compiles these codecs.
function(furl_compiled_part variable name)
    list(TRANSFORM ARGN REPLACE "(.+)" "#include <furl/\\1.hpp>\n")
    string(JOIN "" text "#define FURL_DETAIL_COMPILING\n" ${ARGN})
    string(REGEX REPLACE "(#include <furl/height_resident.hpp>\n)" "#if !defined(FURL_NO_HEIGHT_RESIDENT)\n\\1#endif\n" text "${text}")
    file(CONFIGURE OUTPUT "${PROJECT_BINARY_DIR}/compiled/${name}.cpp" CONTENT "${text}")
    set(${variable} ${${variable}} "${PROJECT_BINARY_DIR}/compiled/${name}.cpp" PARENT_SCOPE)
endfunction()

# Each part compiles what codecs share again, so they are few, and take about equally long.
set(parts "")
furl_compiled_part(parts textures rle adaptive vq)
furl_compiled_part(parts images codebook_collection lightfield)
furl_compiled_part(parts heights height height_resident core/metrics)

add_library(furl-parts OBJECT EXCLUDE_FROM_ALL ${parts})
target_link_libraries(furl-parts PRIVATE furl $<TARGET_NAME_IF_EXISTS:furl-warnings>)
set_target_properties(furl-parts PROPERTIES UNITY_BUILD OFF POSITION_INDEPENDENT_CODE ON
    CXX_VISIBILITY_PRESET hidden VISIBILITY_INLINES_HIDDEN ON)
if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
    # Unoptimized, the encoders are many times slower.
    target_compile_options(furl-parts PRIVATE $<$<CXX_COMPILER_ID:GNU,Clang,AppleClang>:-O2>)
endif()

# As objects they come before every library. Of two copies of an inline function the linker keeps the first, and these
# are the best optimized.
add_library(furl-compiled INTERFACE)
target_link_libraries(furl-compiled INTERFACE furl furl-parts $<TARGET_OBJECTS:furl-parts>)
target_compile_definitions(furl-compiled INTERFACE FURL_DETAIL_LINKED)
