// Choosing the AVX2, NEON or WebAssembly SIMD path, so that users pass no compiler flags.
#pragma once

#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <type_traits>

#if defined(__x86_64__) && (defined(__GNUC__) || defined(__clang__)) && !defined(_M_ARM64EC) && !defined(FURL_NO_AVX2)
#include <immintrin.h>
#if defined(_MSC_VER)
// In clang-cl, <immintrin.h> may declare only what the command line enables. Each of these needs those before it.
// clang-format off
#include <smmintrin.h>
#include <avxintrin.h>
#include <avx2intrin.h>
#include <intrin.h>
// clang-format on
#endif
#define FURL_HAS_AVX2 1
// No FMA: both paths must round alike, because the bytes of a blob may not depend on the path taken.
#define FURL_AVX2 __attribute__((target("avx2,bmi,bmi2,popcnt")))
#define FURL_DETAIL_INLINE_ALL __attribute__((flatten))
#elif defined(_MSC_VER) && defined(_M_X64) && !defined(_M_ARM64EC) && !defined(__clang__) && !defined(FURL_NO_AVX2)
// MSVC takes the intrinsics in any function. Plain loops stay SSE2 unless it is given /arch:AVX2.
#include <immintrin.h>
#include <intrin.h>
#define FURL_HAS_AVX2 1
#define FURL_AVX2
#define FURL_DETAIL_INLINE_ALL
#else
#define FURL_HAS_AVX2 0
#endif

#if defined(__aarch64__) && defined(__ARM_NEON) && !defined(FURL_NO_NEON)
#include <arm_neon.h>
#define FURL_HAS_NEON 1
#else
#define FURL_HAS_NEON 0
#endif

#if defined(__wasm_simd128__)
#include <wasm_simd128.h>
#define FURL_HAS_WASM_SIMD 1
#else
#define FURL_HAS_WASM_SIMD 0
#endif

#if defined(__GNUC__) && !defined(__clang__)
#define FURL_INDEPENDENT _Pragma("GCC ivdep")
#else
#define FURL_INDEPENDENT
#endif

#if defined(__GNUC__)
#define FURL_UNROLL _Pragma("GCC unroll 16")
#else
#define FURL_UNROLL
#endif

namespace furl::detail {

// Tags that select a kernel's overload. A kernel with no overload for a path takes Portable, and serves all.
struct Portable {};
struct Avx2 : Portable {};
struct Neon : Portable {};
struct WasmSimd : Portable {};

/// Calls `body(i)` for each i below `count`; no call may write what another reads. GCC vectorizes this shape of loop
/// even at -O2.
template <class Body>
inline void for_lanes(std::size_t count, Body body) {
    constexpr std::size_t lanes = 16;
    std::size_t first = 0;
    for (; first + lanes <= count; first += lanes) {
        FURL_INDEPENDENT
        for (std::size_t lane = 0; lane < lanes; ++lane) body(first + lane);
    }
    for (std::size_t lane = 0; lane < count % lanes; ++lane) body(first + lane);
}

/// Nearly std::min_element, for floats that are not negative. They sort as their bits do, and the lowest of those can
/// carry the place, which vectorizes.
template <std::size_t Count>
std::size_t place_of_least(const std::array<float, Count>& values) {
    constexpr auto place_mask = static_cast<std::int32_t>(std::bit_ceil(Count) - 1);
    std::int32_t least = INT32_MAX;
    for (std::int32_t i = 0; i < static_cast<std::int32_t>(Count); ++i) {
        const std::int32_t key = (std::bit_cast<std::int32_t>(values[i]) & ~place_mask) | i;
        least = key < least ? key : least;
    }
    return least & place_mask;
}

/// Asks for memory that is soon to be written.
inline void prefetch([[maybe_unused]] const void* address) {
#if defined(__GNUC__)
    __builtin_prefetch(address, 1);
#endif
}

inline bool cpu_has_avx2() {
#if FURL_HAS_AVX2 && defined(_MSC_VER)
    // clang-cl has __builtin_cpu_supports too, but does not link the library behind it.
    static const bool has = [] {
        std::array<int, 4> basic{}, extended{};
        __cpuid(basic.data(), 0);
        if (basic[0] < 7) return false;
        __cpuid(basic.data(), 1);
        __cpuidex(extended.data(), 7, 0);
        // The system must also save the wide registers.
        constexpr int has_xgetbv = 1 << 27, avx2_and_bmi2 = 1 << 5 | 1 << 8, saves_xmm_and_ymm = 6;
        return (basic[2] & has_xgetbv) != 0 && (extended[1] & avx2_and_bmi2) == avx2_and_bmi2 &&
               (_xgetbv(0) & saves_xmm_and_ymm) == saves_xmm_and_ymm;
    }();
    return has;
#elif FURL_HAS_AVX2
    __builtin_cpu_init();  // for callers that run before main
    return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi2");
#else
    return false;
#endif
}

#if FURL_HAS_AVX2 && !defined(__GNUC__) && !defined(__clang__)
// GCC and Clang have these built in.
inline __m256i operator&(__m256i a, __m256i b) {
    return _mm256_and_si256(a, b);
}
inline __m256i operator|(__m256i a, __m256i b) {
    return _mm256_or_si256(a, b);
}
inline __m256i operator^(__m256i a, __m256i b) {
    return _mm256_xor_si256(a, b);
}
inline __m256i operator~(__m256i a) {
    return a ^ _mm256_set1_epi32(-1);
}
inline __m256i& operator&=(__m256i& a, __m256i b) {
    return a = a & b;
}
inline __m256i& operator|=(__m256i& a, __m256i b) {
    return a = a | b;
}
#endif

#if FURL_HAS_AVX2
FURL_AVX2 inline __m256i load_vector(const void* from) {
    return _mm256_loadu_si256(static_cast<const __m256i*>(from));
}

FURL_AVX2 inline void store_vector(void* to, __m256i vector) {
    _mm256_storeu_si256(static_cast<__m256i*>(to), vector);
}

/// Eight plain loads. The gather instruction is slower on AMD's cores, and on Intel's since the Downfall patch.
FURL_AVX2 inline __m256i gather(const std::uint32_t* table, __m256i indices) {
    const auto half = [table](__m128i four) FURL_AVX2 {
        const auto low = static_cast<std::uint64_t>(_mm_cvtsi128_si64(four));
        const auto high = static_cast<std::uint64_t>(_mm_extract_epi64(four, 1));
        const auto at = [table](std::uint64_t index) {
            return static_cast<int>(table[static_cast<std::uint32_t>(index)]);
        };
        return _mm_setr_epi32(at(low), at(low >> 32), at(high), at(high >> 32));
    };
    return _mm256_set_m128i(half(_mm256_extracti128_si256(indices, 1)), half(_mm256_castsi256_si128(indices)));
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
FURL_AVX2 FURL_DETAIL_INLINE_ALL decltype(auto) run_as_avx2(Body& body) {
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
#elif FURL_HAS_NEON
    if constexpr (Worthwhile) {
        if (allowed) return body(Neon{});
    }
#endif
    // A WebAssembly module either has SIMD or does not, and a second path would only add to its size.
    return body(std::conditional_t<FURL_HAS_WASM_SIMD != 0, WasmSimd, Portable>{});
}

}  // namespace furl::detail
