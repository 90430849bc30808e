#!/usr/bin/env bash
# tests/run.sh [CTEST_ARGUMENT...]: installs what is missing, builds, and runs the tests.
# Those on real data run if FURL_CORPUS names the corpus, and are reported as skipped if not.
set -euo pipefail
# shellcheck source=cmake/setup.sh
source "$(dirname "$0")/../cmake/setup.sh"

[[ -z ${FURL_CORPUS:-} ]] || FURL_CORPUS=$(cd "$FURL_CORPUS" && pwd)
install_packages "${furl_test_packages[@]}"
build_targets all
ctest --test-dir "$furl_build" --output-on-failure --no-tests=error --parallel "$(furl_jobs)" "$@"
