#!/usr/bin/env bash
# tests/cross/run.sh mingw|aarch64 BUILD_FOLDER: builds for another machine, with Debian's cross compilers.
set -euo pipefail
root=$(cd "$(dirname "$0")/../.." && pwd)
work=$2/tests/cross/$1
mkdir -p "$work/include"
cd "$work"
# GLM alone, since the rest of /usr/include is this machine's.
ln -sfn /usr/include/glm include/glm
flags=(-std=c++20 -Wall -Wextra -Werror -static -pthread -I"$root/include" -I"$root/tests" -isystem include)

if [[ $1 == mingw ]]; then
    compiler=(x86_64-w64-mingw32-g++-posix "${flags[@]}")
    # MinGW's <windows.h> leaves out one macro that Microsoft's has.
    printf '#include <windows.h>\n#define small char\n' >sdk.h
    # furl_text FLAG...: what the preprocessor makes of Furl's own lines.
    furl_text() {
        printf '#define FURL_C_IMPLEMENTATION\n#include <furl/c_api.h>\n#include <furl/gl.hpp>\n' |
            "${compiler[@]}" "$@" -E -xc++ - | awk '/^# [0-9]+ "/ { own = /include\/furl\//; next } own && NF'
    }
    furl_text >alone.txt
    furl_text -include sdk.h | diff -i alone.txt -  # the system spells SIZE_MAX in either case
    "${compiler[@]}" -include sdk.h -include furl/gl.hpp -Wa,-mbig-obj "$root/tests/cross/decode.cpp" -lz -o decode.exe
    echo "It compiles and links for Windows"
    exit
fi

# zlib for the other machine is unpacked here, from package lists of our own, so that the system gains no architecture.
if [[ ! -d zlib ]]; then
    mkdir -p lists/partial
    apt=(apt-get -qq -o "Dir::State::Lists=$PWD/lists" -o Dir::State::status=/dev/null -o Dir::Cache::pkgcache= -o Dir::Cache::srcpkgcache=
        -o APT::Architecture=arm64 -o APT::Architectures=arm64 -o APT::Sandbox::User="$(id -un)")
    "${apt[@]}" update
    "${apt[@]}" download zlib1g-dev
    dpkg-deb -x zlib1g-dev_*.deb zlib
fi
aarch64-linux-gnu-g++ "${flags[@]}" -O2 -isystem zlib/usr/include "$root/tests/cross/decode.cpp" zlib/usr/lib/aarch64-linux-gnu/libz.a -o decode
for file in "$root"/tests/frozen/*.furl; do
    qemu-aarch64 ./decode "$file" | diff "${file%.furl}.txt" -
done
echo "AArch64 decodes to the same bits"
