// Bit fields, bit streams and the tests on floats that must survive -ffast-math.
#pragma once

#include <bit>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <span>

// For the pieces of a lookup. A call would pass its vectors through memory in parts, and stall on reading them whole.
// And the opposite for rare work that a SIMD path calls, which would otherwise be compiled again at each call.
#if defined(__GNUC__)
#define FURL_INLINE __attribute__((always_inline)) inline
#define FURL_DETAIL_RARE __attribute__((noinline))
#elif defined(_MSC_VER)
#define FURL_INLINE __forceinline
#define FURL_DETAIL_RARE
#else
#define FURL_INLINE inline
#define FURL_DETAIL_RARE
#endif

namespace furl::detail {

static_assert(std::endian::native == std::endian::little, "blobs are used in place, and they are little-endian");

template <class T>
constexpr T ceil_div(T value, T divisor) {
    return (value + divisor - 1) / divisor;
}

template <class T>
constexpr T round_up(T value, T multiple) {
    return ceil_div(value, multiple) * multiple;
}

/// `count` is 0 to 32.
constexpr std::uint32_t low_bits(int count) {
    return static_cast<std::uint32_t>((std::uint64_t{1} << count) - 1);
}

/// The bits needed to write every number from 0 to `largest`.
constexpr int bits_for(std::uint64_t largest) {
    return static_cast<int>(std::bit_width(largest));
}

/// std::popcount, without the call into a table that it becomes on x86 unless the whole program is built for POPCNT.
constexpr int count_bits(std::uint32_t word) {
#if defined(__x86_64__) && !defined(__POPCNT__)
    word -= word >> 1 & 0x55555555;
    word = (word & 0x33333333) + (word >> 2 & 0x33333333);
    return static_cast<int>(((word + (word >> 4)) & 0x0F0F0F0F) * 0x01010101 >> 24);
#else
    return std::popcount(word);
#endif
}

/// `condition ? a : b` in arithmetic. On data that the processor cannot predict, a branch would cost more than the
/// rest of a lookup, and keep it from starting on the next one.
template <class T>
constexpr T select(bool condition, T a, T b) {
    return b ^ ((a ^ b) & (T{0} - T{condition}));
}

/// A named range of bits in a word.
struct Field {
    int shift;
    int bits;

    constexpr std::uint32_t get(std::uint32_t word) const { return (word >> shift) & low_bits(bits); }
    constexpr int get_signed(std::uint32_t word) const {
        return static_cast<std::int32_t>(word << (32 - shift - bits)) >> (32 - bits);
    }
    template <class T>
    constexpr std::uint32_t put(T value) const {
        return static_cast<std::uint32_t>(value) << shift;
    }
    constexpr std::uint32_t put_signed(int value) const {
        return put(static_cast<std::uint32_t>(value) & low_bits(bits));
    }
};

template <class T>
T load_unaligned(const void* from) {
    T value;
    std::memcpy(&value, from, sizeof value);
    return value;
}

template <class T>
void store_unaligned(void* to, const T& value) {
    std::memcpy(to, &value, sizeof value);
}

// Under -ffast-math the compiler folds std::isfinite to true, so these look at the exponent.
inline bool is_finite(float value) {
    return (std::bit_cast<std::uint32_t>(value) >> 23 & 0xFF) != 0xFF;
}

inline bool is_finite(double value) {
    return (std::bit_cast<std::uint64_t>(value) >> 52 & 0x7FF) != 0x7FF;
}

/// A fuzzer could never guess a checksum, and so would never reach the code behind one.
constexpr bool checksums_differ([[maybe_unused]] std::uint64_t computed, [[maybe_unused]] std::uint64_t stored) {
#if defined(FURL_FUZZING)
    return false;
#else
    return computed != stored;
#endif
}

constexpr std::uint64_t hash_step(std::uint64_t hash, std::uint64_t value) {
    return (std::rotl(hash, 29) ^ value) * 0x9E3779B97F4A7C15;
}

inline std::uint64_t hash_words(std::span<const std::uint32_t> words, std::uint64_t hash = 1) {
    std::size_t i = 0;
    for (; i + 2 <= words.size(); i += 2) hash = hash_step(hash, load_unaligned<std::uint64_t>(&words[i]));
    return i < words.size() ? hash_step(hash, words[i]) : hash;
}

/// Appends bit fields to words, low bits first. The caller provides room for one word beyond the last bit.
class BitWriter {
public:
    explicit BitWriter(std::uint32_t* words) : first_(words), next_(words) {}

    /// `count` is 0 to 32, and `value` has no bits above it.
    void put(std::uint32_t value, int count) {
        pending_ |= std::uint64_t{value} << filled_;
        filled_ += count;
        // Storing every time is faster than a branch that cannot be predicted.
        *next_ = static_cast<std::uint32_t>(pending_);
        next_ += filled_ >> 5;
        pending_ >>= filled_ & 32;
        filled_ &= 31;
    }

    std::size_t bits() const { return static_cast<std::size_t>(next_ - first_) * 32 + filled_; }

    /// Pads to a whole word, and returns the number of words written.
    std::size_t finish() {
        put(0, static_cast<int>(-filled_ & 31));
        return bits() / 32;
    }

private:
    std::uint32_t* first_;
    std::uint32_t* next_;
    std::uint64_t pending_ = 0;
    std::uint64_t filled_ = 0;
};

}  // namespace furl::detail
