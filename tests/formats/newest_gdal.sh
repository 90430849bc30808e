#!/usr/bin/env bash
# tests/formats/newest_gdal.sh [BUILD_FOLDER]: builds the format code against conda-forge's GDAL, which is years ahead of
# Debian's, and reads a file of halves with it.
set -euo pipefail
# shellcheck source=cmake/setup.sh
source "$(dirname "$0")/../../cmake/setup.sh"

mkdir -p "${1:-$furl_build}/newest-gdal"
cd "${1:-$furl_build}/newest-gdal"
gdal=$PWD/gdal
if [[ ! -f $gdal/include/gdal.h ]]; then
    command -v micromamba >/dev/null || { echo "newest_gdal.sh: install micromamba, which fetches GDAL" >&2 && exit 1; }
    micromamba create --quiet --yes --prefix "$gdal" --override-channels --channel conda-forge "libgdal-core>=3.13"
fi

support=$furl_root/examples/support
printf '#include "%s"\n' "$support"/*.cpp "$support"/formats/{,*/}*.cpp "$furl_root/tests/formats/dump.cpp" >unit.cpp
printf '#define STB_IMAGE%s_IMPLEMENTATION\n#include <stb_image%s.h>\n' "" "" _WRITE _write >stb.c
"${CC:-cc}" -O0 -w -I/usr/include/stb -c stb.c
# The libraries come from there too, since this GDAL needs a newer libstdc++ than the compiler's.
"${CXX:-c++}" -std=c++20 -O0 -Wall -Wextra -Wpedantic -Wshadow -Werror -DFURL_HAS_GDAL=1 -I"$furl_root"/{include,examples} \
    -isystem "$gdal/include" -isystem /usr/include/stb unit.cpp stb.o -L"$gdal/lib" -Wl,-rpath,"$gdal/lib" -lgdal -lz -o dump

# The system's own Python has the system's packages.
PROJ_DATA=$gdal/share/proj GDAL_DATA=$gdal/share/gdal /usr/bin/python3 - <<'END'
import json
import subprocess

import numpy as np
import tifffile

halves = np.float16([[0.1, -2.5, 65504], [6e-8, np.nan, -9999]])
tifffile.imwrite("halves.tif", halves, extratags=[(42113, "s", 0, "-9999", False)])
result = json.loads(subprocess.check_output(["./dump", ".", "halves.tif"]))
assert float(result["metadata"]["no_data"]) == halves[1, 2], result
header, _, samples = open("0.nrrd", "rb").read().partition(b"\n\n")
assert b"type: float\n" in header, header
np.testing.assert_array_equal(np.frombuffer(samples, np.float32), halves.ravel())
END
