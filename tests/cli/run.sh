#!/usr/bin/env bash
# Drives the furl tool as a user would. The argument is the folder that holds the programs.
set -euo pipefail
here=$(cd "$(dirname "$0")" && pwd)
# shellcheck source=tests/support/checks.sh
source "$here/../support/checks.sh" "$1"

for cases in "$here"/*_cases.sh; do
    # shellcheck source=/dev/null
    source "$cases"
done
echo "The tool passed"
