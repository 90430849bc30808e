#!/usr/bin/env bash
# tests/consumer/without_resident.sh COMPILER: FURL_NO_HEIGHT_RESIDENT leaves the resident form's code out.
set -euo pipefail
root=$(cd "$(dirname "$0")/../.." && pwd)
# shellcheck source=tests/support/checks.sh
source "$root/tests/support/checks.sh" .
compiler=("$1" -std=c++20 -Wall -Wextra -Werror -I"$root/include" -DFURL_C_IMPLEMENTATION)

# has_resident HEADER FLAG...: whether it declares or names anything of that form's namespace.
has_resident() {
    "${compiler[@]}" "${@:2}" -E -P -xc++ - <<<"#include <furl/$1>" >text.txt || fail "$1 does not preprocess"
    grep -Eq '(::|namespace )resident\b' text.txt
}
has_resident shader.hpp || fail "the test does not see the resident form"
! has_resident c_api.h -DFURL_NO_HEIGHT_RESIDENT || fail "shader.hpp, tiles.hpp, pager.hpp or the C API has the resident form"
! has_resident furl.hpp -DFURL_NO_HEIGHT_RESIDENT || fail "furl.hpp has the resident form"
for header in gl.hpp height.hpp file.hpp; do
    ! has_resident "$header" || fail "$header has the resident form"
done

"${compiler[@]}" -DFURL_NO_HEIGHT_RESIDENT -DFURL_C_NO_ENCODERS "$root/tests/consumer/without_resident.cpp" -lz -pthread -o program
! grep -q 'struct FurlHeightResident' program || fail "the program has the resident form's shader"
./program "$root/tests/frozen/version-1.furl" >said.txt
prints '^height-int16: works' cat said.txt
for call in height-resident-int16: furl_shader_general: shader_for: '#error'; do
    prints "^$call .*built with FURL_NO_HEIGHT_RESIDENT" cat said.txt
done
echo "The resident form is left out"
