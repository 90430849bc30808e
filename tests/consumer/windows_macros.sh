#!/usr/bin/env bash
# tests/consumer/windows_macros.sh COMPILER: no macro of <windows.h> reaches the text of a public header, and each is
# as it was afterwards. Preprocessing shows that sooner than compiling, and also where a macro would change it silently.
set -euo pipefail
cd "$(dirname "$0")/../../include"

names=(min max small hyper near far pascal cdecl interface exception_code exception_info s_addr rad1 rad2 grp1 lst1
    IN OUT OPTIONAL CONST VOID NEAR FAR PASCAL CALLBACK PURE THIS TRUE FALSE ERROR NO_ERROR DELETE IGNORE INFINITE STRICT
    TRANSPARENT OPAQUE ABSOLUTE RELATIVE DIFFERENCE RGB CMYK DrawState DrawText GetObject LoadImage CreateFile CopyFile
    DeleteFile MoveFile ReplaceFile GetMessage Yield)

for header in furl/*.hpp furl/c_api.h furl/{*,height/stream}/options.hpp furl/{*,height/*}/decode.hpp \
    furl/height/{format,median,passes,resident_decode,resident_encode}.hpp; do
    {
        echo '#include <cstddef>'  # first, because libstdc++ removes min and max
        for name in "${names[@]}"; do echo "#define $name windows_macro_$name"; done
        printf '#define FURL_C_IMPLEMENTATION\n#include <%s>\n%s\n' "$header" "${names[*]}"
    } | "$1" -std=c++20 -E -I. -xc++ - | awk -v header="$header" -v names="${#names[@]}" '
        /^# [0-9]+ "/ { file = $3; next }
        !/windows_macro_/ { next }
        file == "\"<stdin>\"" { kept += gsub(/windows_macro_/, "") }
        file ~ /furl\// { print "through " header ", a macro changes " file ": " $0; failed = 1; exit }
        END {
            if (!failed && kept != names) print header " leaves " kept + 0 " of " names " macros"
            exit failed || kept != names
        }'
done
echo "Every header passed"
