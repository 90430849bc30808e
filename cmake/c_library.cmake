# furl::c, the C API as a shared library. It holds every encoder and takes minutes to compile, so unless
# FURL_BUILD_C_LIBRARY is on it is built only for what links it, or as the target furl-c.
file(CONFIGURE OUTPUT furl_c.cpp CONTENT "#define FURL_C_IMPLEMENTATION\n#include <furl/c_api.h>\n")
add_library(furl-c SHARED "${CMAKE_CURRENT_BINARY_DIR}/furl_c.cpp")
add_library(furl::c ALIAS furl-c)
target_link_libraries(furl-c PRIVATE furl-compiled $<TARGET_NAME_IF_EXISTS:furl-warnings>)
target_compile_definitions(furl-c PRIVATE FURL_C_EXPORTS)
target_include_directories(furl-c INTERFACE
    "$<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>"
    "$<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>")
# Later releases only add to the API, so the library keeps its first number.
set_target_properties(furl-c PROPERTIES EXPORT_NAME c VERSION ${PROJECT_VERSION} SOVERSION 0 UNITY_BUILD OFF
    CXX_VISIBILITY_PRESET hidden VISIBILITY_INLINES_HIDDEN ON EXCLUDE_FROM_ALL $<NOT:$<BOOL:${FURL_BUILD_C_LIBRARY}>>)
if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
    # Unoptimized, a fetch is many times slower.
    target_compile_options(furl-c PRIVATE $<$<CXX_COMPILER_ID:GNU,Clang,AppleClang>:-O2>)
endif()
