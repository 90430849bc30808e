// Collects a level's residuals, picks a distribution for each context, and codes them last first, as rANS requires.
#pragma once

#include <cmath>
#include <functional>

#include "contexts.hpp"
#include "distributions.hpp"

namespace furl::height::detail {

class RansEncoder {
public:
    RansEncoder(const PlaneShape& shape, int context_shift)
        : shape_(shape), context_shift_(context_shift), length_(round_up(shape.cells.x, chunk)) {
        symbols_.reserve(static_cast<std::size_t>(length_) * shape.cells.y * planes);
    }

    /// Takes the next row, padded to whole chunks.
    void add(int plane, const std::uint8_t* contexts_of_row, const std::int32_t* residuals) {
        symbols_.resize(symbols_.size() + length_);
        std::uint16_t* symbols = &symbols_[symbols_.size() - length_];
        std::uint32_t any = 0;
        for (int first = 0; first < length_; first += chunk) {
            for (int x = 0; x < chunk; ++x) any |= zigzag(residuals[first + x]);
        }
        for_lanes(length_, [=](std::size_t x) {
            symbols[x] = static_cast<std::uint16_t>((plane * contexts + contexts_of_row[x]) << 8 |
                                                    (zigzag(residuals[x]) & 0xFF));
        });
        largest_token_ = std::max(largest_token_, token_of(any));
        for (int x = 0; any >= direct_tokens && x < length_; ++x) {
            if (const std::uint32_t value = zigzag(residuals[x]); value >= direct_tokens) {
                symbols[x] = static_cast<std::uint16_t>((symbols[x] & 0xFF00) | token_of(value));
                large_values_.push_back(value);
            }
        }
    }

    template <class Path>
    std::vector<std::byte> finish(Path path, bool narrow) {
        ByteWriter out;
        out.varint(context_shift_);
        choose_distributions(out);

        // A symbol takes at most 10 bits before its raw ones.
        Buffer<std::uint16_t> words(symbols_.size() + 2 * (large_values_.size() + escapes_) + 2 * group);
        next_ = words.data() + words.size();
        states_.fill(lowest_state);
        const std::size_t lanes = static_cast<std::size_t>(state_sets(shape_, narrow)) * group;
        for (std::size_t first = symbols_.size(); first > 0;) {
            first -= group;
            put_group(path, &symbols_[first], &states_[first & (lanes - 1)]);
        }
        for (std::size_t lane = 0; lane < lanes; ++lane) out.varint(states_[lane] - lowest_state);
        out.sized(std::as_bytes(std::span(next_, words.data() + words.size())));
        return std::move(out.bytes);
    }

private:
    static constexpr Field start{0, 12}, frequency{12, 13}, has_raw_bits{30, 1}, is_escaped{31, 1};
    static constexpr std::size_t least_samples_for_contexts =
        2048;  // below this, naming their distributions costs more than they gain

    using Costs = std::array<float, distribution_count>;

    /// The bits of each token under each distribution.
    FURL_DETAIL_RARE static const std::array<Costs, tokens>& token_costs() {
        static const auto all = [] {
            std::array<Costs, tokens> costs{};
            for (int i = 0; i < distribution_count; ++i) {
                for (std::uint32_t token = 0; token < tokens; ++token) {
                    const int slots = distributions()[i][token + 1] - distributions()[i][token];
                    costs[token][i] =
                        static_cast<float>(probability_bits + (slots > 0 ? raw_bits(token) - std::log2(slots) : 32));
                }
            }
            return costs;
        }();
        return all;
    }

    /// The distribution that is cheapest for these contexts together.
    int cheapest(int first, int end) const {
        Costs bits{};
        for (int context = first; context < end; ++context) {
            for (std::uint32_t token = 0; token <= largest_token_; ++token) {
                const auto count = static_cast<float>(codes_[context << 8 | token]);
                if (count == 0) continue;
                for_lanes(bits.size(),
                          [&, costs = token_costs()[token].data()](std::size_t i) { bits[i] += count * costs[i]; });
            }
        }
        return static_cast<int>(place_of_least(bits));
    }

    void choose_distributions(ByteWriter& out) {
        for (int context = 0; context < planes * contexts; ++context)
            std::fill_n(&codes_[context << 8], largest_token_ + 1, 0);
        for (const std::uint16_t symbol : symbols_) ++codes_[symbol];
        const auto used = [&](int context) {
            return std::any_of(&codes_[context << 8], &codes_[context << 8] + largest_token_ + 1, std::identity());
        };

        for (int base = 0; base < planes * contexts; base += contexts) {
            int first = 0;
            int end = no_context;
            while (first + 1 < end && !used(base + first)) ++first;
            while (first + 1 < end && !used(base + end - 1)) --end;
            const bool each = shape_.samples() >= least_samples_for_contexts;
            out.varint(first);
            out.varint(each ? end - first : 1);
            for (int context = first, distribution = 0; context < end; ++context) {
                if (each || context == first) {
                    distribution = cheapest(base + context, base + (each ? context + 1 : end));
                    out.number(static_cast<std::uint8_t>(distribution));
                }
                set_codes(base + context, distributions()[distribution]);
            }
            codes_[(base + no_context) << 8] = frequency.put(probability_total);
        }
    }

    /// Replaces a context's counts.
    void set_codes(int context, const Distribution& starts) {
        for (std::uint32_t token = 0; token <= largest_token_; ++token) {
            const bool escaped = starts[token + 1] == starts[token];
            const std::uint32_t coded = escaped ? escape_token : token;
            std::uint32_t& code = codes_[context << 8 | token];
            escapes_ += escaped ? code : 0;
            code = start.put(starts[coded]) | frequency.put(starts[coded + 1] - starts[coded]) |
                   has_raw_bits.put(coded >= direct_tokens) | is_escaped.put(escaped);
        }
    }

    /// Writes a word if the state would otherwise overflow on growing by 2^bits / slots.
    void make_room(std::uint32_t& state, std::uint32_t slots, int bits) {
        const bool full = std::uint64_t{state} >> (32 - bits) >= slots;
        next_[-1] = static_cast<std::uint16_t>(state);
        next_ -= full ? 1 : 0;
        state >>= full ? 16 : 0;
    }

    void put_raw_bits(const std::uint16_t* symbols, std::uint32_t* states) {
        std::array<std::uint32_t, group> values{};
        std::array<int, group> counts{};
        int most = 0;
        for (int lane = group - 1; lane >= 0; --lane) {
            const std::uint32_t token = symbols[lane] & 0xFF;
            values[lane] = token < direct_tokens ? token : large_values_.back();
            if (token >= direct_tokens) large_values_.pop_back();
            counts[lane] = raw_bits(is_escaped.get(codes_[symbols[lane]]) != 0 ? escape_token : token);
            most = std::max(most, counts[lane]);
        }
        for (int done = most > 16 ? 16 : 0; done >= 0; done -= 16) {
            for (int lane = group - 1; lane >= 0; --lane) {
                const int bits = std::clamp(counts[lane] - done, 0, 16);
                make_room(states[lane], 1, bits);
                states[lane] = states[lane] << bits | (values[lane] >> done & low_bits(bits));
            }
        }
    }

    void put_group(Portable /*path*/, const std::uint16_t* symbols, std::uint32_t* states) {
        std::uint32_t any = 0;
        for (int lane = 0; lane < group; ++lane) any |= codes_[symbols[lane]];
        if (has_raw_bits.get(any) != 0) put_raw_bits(symbols, states);
        for (int lane = group - 1; lane >= 0; --lane) {
            const std::uint32_t code = codes_[symbols[lane]];
            const std::uint32_t slots = frequency.get(code);
            make_room(states[lane], slots, probability_bits);
            states[lane] += states[lane] / slots * (probability_total - slots) + start.get(code);
        }
    }

#if FURL_HAS_AVX2
    /// A lane is one rANS state, and takes one symbol. States that would overflow first give up their low 16 bits.
    FURL_AVX2 void put_group(Avx2 /*path*/, const std::uint16_t* symbols, std::uint32_t* states) {
        const __m256i codes =
            gather(codes_.data(), _mm256_cvtepu16_epi32(_mm_loadu_si128(reinterpret_cast<const __m128i*>(symbols))));
        if (_mm256_testz_si256(codes, _mm256_set1_epi32(has_raw_bits.put(1))) == 0) put_raw_bits(symbols, states);
        const __m256i slots = _mm256_srli_epi32(codes, frequency.shift) & _mm256_set1_epi32(low_bits(frequency.bits));
        __m256i state = load_vector(states);

        // The full states' low words go just below `next_`. Reversing the lanes twice puts them at the vector's end.
        const __m256i reverse = _mm256_setr_epi32(7, 6, 5, 4, 3, 2, 1, 0);
        const __m256i full = ~_mm256_cmpgt_epi32(slots, _mm256_srli_epi32(state, 32 - probability_bits));
        const auto mask =
            static_cast<unsigned>(_mm256_movemask_ps(_mm256_castsi256_ps(_mm256_permutevar8x32_epi32(full, reverse))));
        const __m256i words =
            _mm256_permutevar8x32_epi32(compress_lanes(_mm256_permutevar8x32_epi32(state, reverse), mask), reverse) &
            _mm256_set1_epi32(0xFFFF);
        _mm_storeu_si128(reinterpret_cast<__m128i*>(next_ - group),
                         _mm_packus_epi32(_mm256_castsi256_si128(words), _mm256_extracti128_si256(words, 1)));
        next_ -= std::popcount(mask);
        state = _mm256_srlv_epi32(state, full & _mm256_set1_epi32(16));

        // Dropping the state's lowest bit makes it a positive int, and the remainder then corrects the quotient. Floats
        // would be enough, but -ffast-math turns their division into an estimate.
        const auto divide = [](__m128i half, __m128i by) FURL_AVX2 {
            return _mm256_cvttpd_epi32(
                _mm256_div_pd(_mm256_mul_pd(_mm256_cvtepi32_pd(half), _mm256_set1_pd(2)), _mm256_cvtepi32_pd(by)));
        };
        const __m256i half_state = _mm256_srli_epi32(state, 1);
        __m256i quotient =
            _mm256_set_m128i(divide(_mm256_extracti128_si256(half_state, 1), _mm256_extracti128_si256(slots, 1)),
                             divide(_mm256_castsi256_si128(half_state), _mm256_castsi256_si128(slots)));
        const __m256i rest = _mm256_sub_epi32(state, _mm256_mullo_epi32(quotient, slots));
        quotient = _mm256_add_epi32(
            quotient, _mm256_add_epi32(_mm256_srai_epi32(rest, 31),
                                       _mm256_add_epi32(_mm256_cmpgt_epi32(slots, rest), _mm256_set1_epi32(1))));
        // quotient * total + remainder + start, written so that the remainder is not needed.
        const __m256i gap = _mm256_mullo_epi32(quotient, _mm256_sub_epi32(_mm256_set1_epi32(probability_total), slots));
        store_vector(states,
                     _mm256_add_epi32(_mm256_add_epi32(state, gap), codes & _mm256_set1_epi32(low_bits(start.bits))));
    }
#endif

    PlaneShape shape_;
    int context_shift_;
    int length_;
    Buffer<std::uint16_t> symbols_;  // plane, context and token
    std::vector<std::uint32_t> large_values_;
    Buffer<std::uint32_t> codes_ =
        Buffer<std::uint32_t>(std::size_t{planes} * contexts << 8);  // for each symbol: first its count, then its code
    std::uint32_t largest_token_ = 0;
    std::size_t escapes_ = 0;
    std::array<std::uint32_t, chunk> states_{};
    std::uint16_t* next_ = nullptr;
};

}  // namespace furl::height::detail
