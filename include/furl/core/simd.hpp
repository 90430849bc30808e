// Choosing the AVX2 path at run time, so that users pass no compiler flags.
#pragma once

#include <array>
#include <cstdint>

#if (defined(__x86_64__) && defined(__GNUC__)) && !defined(FURL_NO_AVX2)
#include <immintrin.h>
#define FURL_HAS_AVX2 1
// No FMA: both paths must round alike, because the bytes of a blob may not depend on the path taken.
#define FURL_AVX2 __attribute__((target("avx2,bmi,bmi2,popcnt")))
#else
#define FURL_HAS_AVX2 0
#endif

#if defined(__GNUC__)
#define FURL_UNROLL _Pragma("GCC unroll 16")
#else
#define FURL_UNROLL
#endif

namespace furl::detail {

// Tags that select a kernel's overload. A kernel with no AVX2 overload takes Portable, and serves both.
struct Portable {};
struct Avx2 : Portable {};

inline bool cpu_has_avx2() {
#if FURL_HAS_AVX2
    __builtin_cpu_init();  // for callers that run before main
    return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi2");
#else
    return false;
#endif
}

#if FURL_HAS_AVX2
FURL_AVX2 inline __m256i load_vector(const void* from) {
    return _mm256_loadu_si256(static_cast<const __m256i*>(from));
}

FURL_AVX2 inline void store_vector(void* to, __m256i vector) {
    _mm256_storeu_si256(static_cast<__m256i*>(to), vector);
}

/// For each 8-bit mask, the positions of its set bits, a byte each.
inline constexpr auto set_bit_positions = [] {
    std::array<std::uint64_t, 256> table{};
    for (std::size_t mask = 0; mask < table.size(); ++mask) {
        for (int bit = 7; bit >= 0; --bit) table[mask] = (mask >> bit & 1) != 0 ? table[mask] << 8 | bit : table[mask];
    }
    return table;
}();

/// Moves the lanes that `mask` selects to the front.
FURL_AVX2 inline __m256i compress_lanes(__m256i lanes, unsigned mask) {
    return _mm256_permutevar8x32_epi32(
        lanes, _mm256_cvtepu8_epi32(_mm_cvtsi64_si128(static_cast<long long>(set_bit_positions[mask]))));
}

template <class Body>
FURL_AVX2 __attribute__((flatten)) decltype(auto) run_as_avx2(Body& body) {
    return body(Avx2{});
}
#endif

/// Runs `body(tag)`. It is compiled twice, and so are the plain loops that it calls. Rare cases pass
/// `Worthwhile = false` to save that compile time.
template <bool Worthwhile = true, class Body>
decltype(auto) with_simd([[maybe_unused]] bool allowed, Body&& body) {
#if FURL_HAS_AVX2
    if constexpr (Worthwhile) {
        if (allowed && cpu_has_avx2()) return run_as_avx2(body);
    }
#endif
    return body(Portable{});
}

}  // namespace furl::detail
