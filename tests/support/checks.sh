# shellcheck shell=bash
# What the shell tests share. The argument is the folder that holds the programs. It moves to a scratch folder.
PATH=$(cd "$1" && pwd):$PATH
work=$(mktemp -d)
trap 'jobs -p | xargs -r kill 2>/dev/null || true; rm -rf "$work"' EXIT
cd "$work" || exit

fail() {
    echo "FAILED: $*" >&2
    exit 1
}

# prints PATTERN COMMAND...: the command succeeds, and its output matches.
prints() {
    "${@:2}" >out.txt 2>&1 || fail "${*:2} failed: $(cat out.txt)"
    grep -Eq -- "$1" out.txt || fail "${*:2} did not print '$1': $(cat out.txt)"
}

# refuses STATUS PATTERN COMMAND...: the command fails with one line that matches, and makes no file.
refuses() {
    local status=0 before
    touch out.txt
    before=$(ls -A)
    "${@:3}" >out.txt 2>&1 || status=$?
    [[ $status == "$1" ]] || fail "${*:3} exited with $status, not $1: $(cat out.txt)"
    [[ $(wc -l <out.txt) == 1 ]] || fail "${*:3} did not print one line: $(cat out.txt)"
    grep -Eq -- "$2" out.txt || fail "${*:3} did not print '$2': $(cat out.txt)"
    [[ $(ls -A) == "$before" ]] || fail "${*:3} left a file behind"
}

same() {
    cmp -s "$1" "$2" || fail "$1 and $2 differ"
}
