#!/usr/bin/env bash
# tests/c_api/installed.sh BUILD_FOLDER: uses an installed package that has been moved, without CMake and with it.
set -euo pipefail
root=$(cd "$(dirname "$0")/../.." && pwd)
# shellcheck source=tests/support/checks.sh
source "$root/tests/support/checks.sh" "$1/bin"

cmake --install "$1" --prefix first >/dev/null
mv first moved
PKG_CONFIG_PATH=$(find "$PWD/moved" -name pkgconfig | paste -sd :)
export PKG_CONFIG_PATH
LD_LIBRARY_PATH=$(pkg-config --variable=libdir furl-c)
export LD_LIBRARY_PATH

# The docs' program, built by the docs' command.
cp "$1/tests/docs/pages/c-api-1.c" game.c
bash -euo pipefail "$1/tests/docs/pages/c-api-1.extra.sh"
prints 'cannot read map.furl' bash -c '! ./game'
furl-sample map map.png 256
furl encode rle map.png -o map.furl >/dev/null
prints '^256 x 256 texels in [1-9][0-9]* words' ./game
furl encode codebook map.png --tile 128 -o map.furl >/dev/null  # its public codebook comes first
prints '^128 x 128 texels' ./game
read -ra flags < <(pkg-config --cflags --libs furl)
c++ -std=c++20 "$root/tests/consumer/plain.cpp" "${flags[@]}" -o from-cpp
./from-cpp || fail "the program that was built with pkg-config got wrong texels"

mkdir project
cp "$root/examples/minimal/c_api.c" project/main.c
{
    printf '%s\n' 'cmake_minimum_required(VERSION 3.21)' 'project(game C CXX)' 'add_executable(game main.c)'
    cat "$1/tests/docs/pages/c-api-1.cmake"
} >project/CMakeLists.txt
cmake -S project -B project/build -DCMAKE_PREFIX_PATH="$PWD/moved" >/dev/null
cmake --build project/build >/dev/null
prints 'green is 200' project/build/game

! nm -DC --defined-only "$LD_LIBRARY_PATH/libfurl-c.so" | grep ' T ' | grep -v ' T furl_' || fail "the library exports more than the C API"
translate=$(pkg-config --variable=shaderdir furl)/translate.sh
furl shader vq >vq.glsl
prints 'uint4 furl_vq_fetch' "$translate" hlsl <vq.glsl
command -v naga >/dev/null || refuses 1 'naga is not on the PATH' "$translate" wgsl <vq.glsl
echo "The installed package passed"
