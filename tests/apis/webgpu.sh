#!/usr/bin/env bash
# Runs every codec as WGSL in Chromium, and compares it with the CPU. The argument is the programs' folder.
set -euo pipefail
root=$(cd "$(dirname "$0")/../.." && pwd)
# shellcheck source=tests/support/checks.sh
source "$root/tests/support/checks.sh" "$1"

furl-api-tests '[.before-webgpu]'
node "$root/tests/apis/webgpu.js"
furl-api-tests '[.after-webgpu]'
