#!/usr/bin/env bash
# tests/consumer/headers.sh COMPILER: compiles each public header alone, and prints the time that it adds.
set -euo pipefail
cd "$(dirname "$0")/../../include"
compiler=("$1" -std=c++20 -fsyntax-only -fno-exceptions -fno-rtti -Wall -Wextra -Wpedantic -Werror -I. -xc++ -)

TIMEFORMAT='%1R |'
echo '| header | seconds |'
echo '| --- | --- |'
for header in furl/*.hpp furl/{rle,adaptive,vq,codebook,lightfield,height/stream,height/resident}/decode.hpp; do
    printf "| \`<%s>\` | " "$header"
    { time "${compiler[@]}" <<<"#include <$header>"; } 2>&1
done

# The host's own loader and stb_image. The programs show the same for glad.
"${compiler[@]}" <<'HOST'
#include <GL/glew.h>
#include <furl/gl.hpp>
#include <stb/stb_image.h>
HOST

# MSVC refuses a longer literal.
awk 'BEGIN { RS = "\\)glsl\"" } length($0) > 16000 { print "a literal has " length($0) " bytes"; exit 1 }' furl/glsl.hpp
