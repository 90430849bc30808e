#!/usr/bin/env bash
# tests/fuzz/run.sh [SECONDS [TARGET...]]: runs libFuzzer under ASan and UBSan; five minutes on every target by default.
# Findings land in the build folder. To run one again: FURL_FUZZ_TARGET=NAME furl-fuzz FILE
set -euo pipefail
# shellcheck source=cmake/setup.sh
source "$(dirname "$0")/../../cmake/setup.sh"

install_packages catch2 clang libclang-rt-dev
build=$furl_build-fuzz
CC=clang CXX=clang++ configure "$build" -DFURL_FUZZ=ON -DCMAKE_BUILD_TYPE=Fuzz -DCMAKE_DISABLE_FIND_PACKAGE_GDAL=ON \
    -DCMAKE_CXX_FLAGS_FUZZ="-O1 -gline-tables-only -DFURL_FUZZING -fsanitize=address,undefined,fuzzer-no-link -fno-sanitize-recover=all"
cmake --build "$build" --parallel "$(furl_jobs)" --target furl-fuzz
cd "$build"

fuzz() {
    mkdir -p "corpus/$2"
    if FURL_FUZZ_TARGET=$2 bin/furl-fuzz -max_total_time="$1" -timeout=10 -max_len=40000 -artifact_prefix="$2-" "corpus/$2" 2>"$2.log"; then
        echo "$2: $(tail -1 "$2.log")"
    else
        echo "$2: a finding; see $PWD/$2.log"
        return 1
    fi
}
export -f fuzz

if (($# > 1)); then printf '%s\n' "${@:2}"; else bin/furl-fuzz; fi | xargs -n 1 -P "${FURL_FUZZ_JOBS:-$(furl_jobs)}" bash -c 'fuzz "$@"' fuzz "${1:-300}"
