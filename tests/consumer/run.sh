#!/usr/bin/env bash
# tests/consumer/run.sh BUILD_FOLDER: builds and runs separate projects that get Furl in each of the usual ways.
set -euo pipefail
root=$(cd "$(dirname "$0")/../.." && pwd)
build=$1
# shellcheck source=tests/support/checks.sh
source "$root/tests/support/checks.sh" "$build/bin"

# A project that asked for any of these would fail to configure.
without=(--no-warn-unused-cli --log-level=WARNING)
for package in OpenGL glfw3 Catch2 GDAL CLI11 nlohmann_json; do without+=("-DCMAKE_DISABLE_FIND_PACKAGE_$package=ON"); done

# consume PROJECT NAME ARGUMENT...
consume() {
    cmake -S "$root/tests/consumer/$1" -B "$2" "${without[@]}" "${@:3}" >/dev/null
    cmake --build "$2" >out.txt 2>&1 || fail "$2 does not build: $(cat out.txt)"
    ! grep -Eiq '^(STB|GLAD|IMGUI)_' "$2/CMakeCache.txt" || fail "$2 looked for what only the examples need"
}

furl-sample map map.png
prints bytes furl encode vq map.png --codewords 16 -o map.furl

cmake --install "$build" --prefix installed >/dev/null
consume project engine -DCMAKE_PREFIX_PATH="$PWD/installed"
engine/consumer

cpack --config "$build/CPackConfig.cmake" -B packed >/dev/null
mkdir unpacked
tar -xzf packed/furl-*.tar.gz -C unpacked --strip-components 1
consume light from-archive -DFURL_SNIPPET="$build/tests/docs/pages/embedding-2.cmake" -DCMAKE_PREFIX_PATH="$PWD/unpacked"

mkdir checkout
tar -C "$root" --exclude node_modules --exclude dist -c CMakeLists.txt LICENSE cmake examples include shaders tests | tar -C checkout -x
consume light from-subdirectory -DFURL_CHECKOUT="$PWD/checkout"
git -C checkout init -q -b main
git -C checkout add .
git -C checkout -c user.name=test -c user.email=test@localhost -c commit.gpgsign=false commit -qm "Copy Furl"
consume light from-git -DFURL_SNIPPET="$build/tests/docs/pages/embedding-1.cmake" -DFURL_REPOSITORY="file://$PWD/checkout"
for way in archive subdirectory git; do "from-$way/game" map.furl || fail "the game from the $way got wrong texels"; done

# The programs carry their shaders in them, so they work without any file of the checkout or the package.
rm -r unpacked/share unpacked/include
! grep -qF "$root/shaders" unpacked/bin/* || fail "a program names the checkout's shaders"
prints OpenGL unpacked/bin/furl decode map.furl --gpu -o decoded.png
prints 'video memory' unpacked/bin/furl-view map.furl --window 400x200 --screenshot picture.png
echo "Every consumer passed"
