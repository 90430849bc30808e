# Never built: it shows the linter the consumers' code.
add_library(furl-consumer-code OBJECT EXCLUDE_FROM_ALL light/main.cpp project/main.cpp project/second_unit.cpp)
set_source_files_properties(light/main.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
target_link_libraries(furl-consumer-code PRIVATE furl::furl)

add_test(NAME consumers COMMAND bash "${CMAKE_CURRENT_SOURCE_DIR}/run.sh" "${PROJECT_BINARY_DIR}")
add_test(NAME headers COMMAND bash "${CMAKE_CURRENT_SOURCE_DIR}/headers.sh" "${CMAKE_CXX_COMPILER}" "${PROJECT_BINARY_DIR}")
set_tests_properties(consumers PROPERTIES ENVIRONMENT "CXX=${CMAKE_CXX_COMPILER}")
