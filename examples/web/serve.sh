#!/usr/bin/env bash
# examples/web/serve.sh [PORT]: builds the package and the pages' data, and serves the pages.
set -euo pipefail
# shellcheck source=cmake/setup.sh
source "$(dirname "$0")/../../cmake/setup.sh"
if (($# > 1)) || [[ ! ${1:-0} =~ ^[0-9]+$ ]]; then
    echo "usage: examples/web/serve.sh [PORT]" >&2
    exit 2
fi

echo "Building; the first time takes several minutes"
"$furl_root/examples/web/build.sh"
# shellcheck disable=SC2119  # the programs' own packages are all that it needs
install_packages
build_targets furl-cli furl-sample >/dev/null
PATH=$(cd "$furl_build/bin" && pwd):$PATH "$furl_root/examples/web/make-data.sh" "$furl_root/examples/web/pages/data"
exec node "$furl_root/examples/web/server.js" "$@"
