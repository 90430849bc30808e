# The installed package: headers, shaders, the furl::furl target, and its pkg-config file.
include(CMakePackageConfigHelpers)

set(furl_package_dir "${CMAKE_INSTALL_DATADIR}/cmake/furl")
install(TARGETS furl EXPORT furl-targets)
install(EXPORT furl-targets NAMESPACE furl:: DESTINATION "${furl_package_dir}")
install(DIRECTORY include/furl TYPE INCLUDE)
install(DIRECTORY shaders DESTINATION "${CMAKE_INSTALL_DATADIR}/furl" USE_SOURCE_PERMISSIONS PATTERN parts EXCLUDE)
install(FILES LICENSE TYPE DOC)

configure_package_config_file(cmake/furl-config.cmake.in furl-config.cmake
    INSTALL_DESTINATION "${furl_package_dir}" PATH_VARS CMAKE_INSTALL_DATADIR)
# Every release keeps working for programs that were written against an earlier one.
write_basic_package_version_file(furl-config-version.cmake COMPATIBILITY AnyNewerVersion ARCH_INDEPENDENT)
install(FILES "${PROJECT_BINARY_DIR}/furl-config.cmake" "${PROJECT_BINARY_DIR}/furl-config-version.cmake"
    DESTINATION "${furl_package_dir}")

# Its paths start from its own folder, so that the package can be moved.
function(furl_install_pc_file pc_name folder pc_what pc_requires pc_libs)
    cmake_path(ABSOLUTE_PATH folder BASE_DIRECTORY "${CMAKE_INSTALL_PREFIX}" OUTPUT_VARIABLE full_folder)
    file(RELATIVE_PATH pc_to_prefix "${full_folder}/pkgconfig" "${CMAKE_INSTALL_PREFIX}")
    foreach(kind includedir libdir datadir)
        string(TOUPPER "${kind}" upper)
        cmake_path(APPEND pc_${kind} "\${prefix}" "${CMAKE_INSTALL_${upper}}")
    endforeach()
    configure_file(cmake/furl.pc.in "${pc_name}.pc" @ONLY)
    install(FILES "${PROJECT_BINARY_DIR}/${pc_name}.pc" DESTINATION "${folder}/pkgconfig")
endfunction()

furl_install_pc_file(furl "${CMAKE_INSTALL_DATADIR}" "headers for C++20, which also need those of GLM" zlib -pthread)
if(FURL_BUILD_C_LIBRARY)
    install(TARGETS furl-c EXPORT furl-targets)
    furl_install_pc_file(furl-c "${CMAKE_INSTALL_LIBDIR}" "the C API" "" "-L\${libdir} -lfurl-c")
endif()

foreach(program furl-cli furl-view)
    if(TARGET ${program})
        install(TARGETS ${program} OPTIONAL)
    endif()
endforeach()

if(PROJECT_IS_TOP_LEVEL)
    set(CPACK_GENERATOR TGZ)
    set(CPACK_SOURCE_IGNORE_FILES "/\\\\.git/" "/build[^/]*/" "/node_modules/" "/examples/web/dist/" "/pages/data/")
    include(CPack)
endif()
