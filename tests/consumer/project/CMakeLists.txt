# An engine with hostile settings.
cmake_minimum_required(VERSION 3.21)
project(consumer LANGUAGES CXX)

find_package(furl REQUIRED)
add_executable(consumer main.cpp second_unit.cpp)
target_link_libraries(consumer PRIVATE furl::furl)
if(CMAKE_CXX_COMPILER_ID MATCHES "GNU|Clang")
    target_compile_options(consumer PRIVATE -O1 -fno-exceptions -fno-rtti -ffast-math -Wall -Wextra -Werror)
    target_link_options(consumer PRIVATE -ffast-math)
endif()
