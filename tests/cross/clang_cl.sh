#!/usr/bin/env bash
# Compiles core/simd.hpp, and every intrinsic that the library uses, for the target of clang-cl and with no flag for AVX2.
# Microsoft's headers are not here, so this machine's stand in. They serve that one header, but not the whole library.
set -euo pipefail
cd "$(dirname "$0")/../../include"
mapfile -t standard < <(g++ -xc++ -E -v /dev/null 2>&1 | sed -n 's|^ \(/[^ ]*\)$|-idirafter\1|p')

# Where C++20 turns modules on, as in Clang 14, <immintrin.h> declares everything, and would hide a missing header.
flags=(--target=x86_64-pc-windows-msvc -std=c++20 '-D__has_feature(x)=0' -ffreestanding -w -O1)

assembly=$({
    echo '#include <furl/core/simd.hpp>'
    grep -rhoE '\b_mm[0-9]*_\w+' furl | sort -u | sed 's/.*/#ifndef &\nusing ::&;\n#endif/'
    cat <<'KERNEL'
using namespace furl::detail;
void kernel(Portable, std::uint32_t*) {}
FURL_AVX2 void kernel(Avx2, std::uint32_t* to) { store_vector(to, compress_lanes(~gather(to, load_vector(to)), to[8])); }
void run(std::uint32_t* to) { with_simd(true, [&](auto path) { kernel(path, to); }); }
KERNEL
} | clang++ "${flags[@]}" -I. "${standard[@]}" -S -xc++ - -o -)
grep -q vperm <<<"$assembly" || { echo "There is no AVX2 path" && exit 1; }
if grep -q __cpu_model <<<"$assembly"; then echo "It needs a library that clang-cl does not link" && exit 1; fi
echo "clang-cl's target has the AVX2 path"
