// Interleaved rANS: Duda, "Asymmetric Numeral Systems", 2013, and Giesen, "Interleaved Entropy Coders", 2014.
//
//   | context shift | for each plane: first context, count, distributions | states | 16-bit words |
#pragma once

#include "contexts.hpp"
#include "distributions.hpp"

namespace furl::height::detail {

namespace slot_entry {
inline constexpr Field token{0, 8}, frequency{8, 12}, place{20, 12};
}

/// For each slot of every distribution: the token, its slots minus one, and this slot's place among them. Table 0
/// leaves a state as it is, and table 1 + n is distribution n. The megabyte is made once, so that no tile pays for it.
inline const std::uint32_t* slot_tables() {
    static const auto tables = [] {
        Buffer<std::uint32_t> slots(std::size_t{1 + distribution_count} * probability_total);
        std::uint32_t* next = slots.data();
        const auto add = [&](std::uint32_t token, std::uint32_t count) {
            for (std::uint32_t i = 0; i < count; ++i)
                *next++ =
                    slot_entry::token.put(token) | slot_entry::frequency.put(count - 1) | slot_entry::place.put(i);
        };
        add(0, probability_total);
        for (const Distribution& starts : distributions()) {
            for (std::uint32_t token = 0; token < tokens; ++token) add(token, starts[token + 1] - starts[token]);
        }
        return slots;
    }();
    return tables.data();
}

class RansDecoder {
public:
    RansDecoder(Bytes bytes, const PlaneShape& shape, bool narrow)
        : sets_(state_sets(shape, narrow)),
          row_room_(2 * (3 * static_cast<std::size_t>(round_up(shape.cells.x, chunk)) + group)) {
        ByteReader in(bytes);
        context_shift_ = static_cast<int>(in.varint(31));
        for (auto& table_of_context : tables_of_) {
            const auto first = static_cast<int>(in.varint(no_context - 1));
            const Bytes listed = in.take(in.varint(no_context - first));
            in.require(!listed.empty() &&
                       std::to_integer<int>(*std::max_element(listed.begin(), listed.end())) < distribution_count);
            // Contexts before and after the list take its first and its last.
            for (int context = 0; context < no_context && in.ok(); ++context) {
                table_of_context[context] = static_cast<std::uint8_t>(
                    1 + std::to_integer<int>(
                            listed[std::clamp<int>(context - first, 0, static_cast<int>(listed.size()) - 1)]));
            }
        }
        for (int lane = 0; lane < sets_ * group; ++lane)
            states_[lane] = lowest_state + static_cast<std::uint32_t>(in.varint(0 - lowest_state - 1));
        const Bytes words = in.sized();
        ok_ = in.ok();
        next_ = words.data();
        end_ = next_ + words.size();
    }

    int context_shift() const { return context_shift_; }
    bool ok() const { return ok_ && next_ <= end_; }

    /// A sound stream ends where the encoder began.
    bool finished() const {
        return ok() && next_ == end_ &&
               std::all_of(states_.begin(), states_.begin() + sets_ * group,
                           [](std::uint32_t state) { return state == lowest_state; });
    }

    /// `length` is a multiple of `chunk`.
    template <class Path>
    void read(Path path, int plane, const std::uint8_t* contexts_of_row, int length, std::int32_t* residuals) {
        const std::byte* next = start_row();
        std::array<const std::uint32_t*, contexts> tables{};
        for (std::size_t context = 0; context < contexts; ++context)
            tables[context] = slots_ + std::size_t{tables_of_[plane][context]} * probability_total;
        // Local copies, since a store to the residuals might otherwise change them.
        std::array<std::uint32_t, chunk> all_states = states_;
        const int last_lane = sets_ * group - 1;
        for (int x = 0; x < length; x += group) {
            std::uint32_t* states = &all_states[x & last_lane];
            Group values;
            FURL_UNROLL
            for (int lane = 0; lane < group; ++lane)
                values[lane] = tables[contexts_of_row[x + lane]][states[lane] % probability_total];
            if (advance(path, values, states, next)) read_raw_bits(values, states, next);
            for (std::uint32_t& value : values) value = static_cast<std::uint32_t>(unzigzag(value));
            store_unaligned(residuals + x, values);
        }
        states_ = all_states;
        next_ = next;
    }

#if FURL_HAS_AVX2
    FURL_AVX2 void read(Avx2 /*path*/, int plane, const std::uint8_t* contexts_of_row, int length,
                        std::int32_t* residuals) {
        if (sets_ == 1) return read_sets<1>(plane, contexts_of_row, length, residuals);
        read_sets<chunk / group>(plane, contexts_of_row, length, residuals);
    }
#endif

private:
    using Group = std::array<std::uint32_t, group>;

    /// With no branch, which could not be predicted.
    static std::uint32_t refill(std::uint32_t state, const std::byte*& next) {
        const std::uint32_t low = 0U - (state < lowest_state ? 1U : 0U);
        state = state << (low & 16) | (load_unaligned<std::uint16_t>(next) & low);
        next += low & 2;
        return state;
    }

    /// Moves each state past its slot, and turns the slots into tokens. Returns whether any has raw bits.
    static bool advance(Portable /*path*/, Group& slots, std::uint32_t* states, const std::byte*& next) {
        std::uint32_t any = 0;
        FURL_UNROLL
        for (int lane = 0; lane < group; ++lane) {
            const std::uint32_t slot = slots[lane];
            states[lane] = refill((slot_entry::frequency.get(slot) + 1) * (states[lane] >> probability_bits) +
                                      slot_entry::place.get(slot),
                                  next);
            any |= slots[lane] = slot_entry::token.get(slot);
        }
        return any >= direct_tokens;
    }

    /// Turns tokens into values.
    static void read_raw_bits(Group& values, std::uint32_t* states, const std::byte*& next) {
        std::array<int, group> counts{};
        for (int lane = 0; lane < group; ++lane) {
            counts[lane] = raw_bits(values[lane]);
            values[lane] = token_base(values[lane]);
        }
        for (int done = 0; done < *std::max_element(counts.begin(), counts.end()); done += 16) {
            for (int lane = 0; lane < group; ++lane) {
                const int bits = std::clamp(counts[lane] - done, 0, 16);
                values[lane] |= (states[lane] & low_bits(bits)) << done;
                states[lane] = refill(states[lane] >> bits, next);
            }
        }
    }

#if FURL_HAS_NEON || FURL_HAS_WASM_SIMD
    /// For each set of four lanes that need a word, the bytes that deal the next words out to them.
    static constexpr auto dealings = [] {
        std::array<std::array<std::uint32_t, 4>, 16> table{};
        for (std::size_t mask = 0; mask < table.size(); ++mask) {
            for (std::uint32_t lane = 0, word = 0; lane < 4; ++lane)
                table[mask][lane] = (mask >> lane & 1) != 0 ? 0xFFFF0100 + 0x0202 * word++ : 0xFFFFFFFF;
        }
        return table;
    }();
#endif

#if FURL_HAS_WASM_SIMD
    /// The same steps as with NEON, below.
    static bool advance(WasmSimd /*path*/, Group& slots, std::uint32_t* states, const std::byte*& next) {
        v128_t any = wasm_u32x4_splat(0);
        FURL_UNROLL
        for (int first = 0; first < group; first += 4) {
            const v128_t slot = wasm_v128_load(&slots[first]);
            const v128_t whole = wasm_u32x4_shr(wasm_v128_load(states + first), probability_bits);
            const v128_t frequency =
                wasm_u32x4_shr(slot, slot_entry::frequency.shift) & wasm_u32x4_splat(probability_total - 1);
            const v128_t state = wasm_i32x4_add(wasm_i32x4_add(whole, wasm_u32x4_shr(slot, slot_entry::place.shift)),
                                                wasm_i32x4_mul(whole, frequency));

            const v128_t low = wasm_i32x4_eq(wasm_u32x4_shr(state, 16), wasm_u32x4_splat(0));
            const std::uint32_t mask = wasm_i32x4_bitmask(low);
            const v128_t dealt = wasm_i8x16_swizzle(wasm_v128_load64_zero(next), wasm_v128_load(dealings[mask].data()));
            next += 2 * std::popcount(mask);
            wasm_v128_store(states + first, wasm_v128_bitselect(wasm_i32x4_shl(state, 16) | dealt, state, low));

            const v128_t token = slot & wasm_u32x4_splat(255);
            wasm_v128_store(&slots[first], token);
            any |= token;
        }
        return wasm_v128_any_true(any & wasm_u32x4_splat(256 - direct_tokens));
    }
#endif

#if FURL_HAS_NEON
    /// A lane is one rANS state. Those that fall below 2^16 shift up and take the stream's next 16-bit words.
    static bool advance(Neon /*path*/, Group& slots, std::uint32_t* states, const std::byte*& next) {
        constexpr std::array<std::uint32_t, 4> lane_bits{1, 2, 4, 8};
        uint32x4_t any = vdupq_n_u32(0);
        for (int first = 0; first < group; first += 4) {
            const uint32x4_t slot = vld1q_u32(&slots[first]);
            const uint32x4_t whole = vshrq_n_u32(vld1q_u32(states + first), probability_bits);
            const uint32x4_t frequency =
                vandq_u32(vshrq_n_u32(slot, slot_entry::frequency.shift), vdupq_n_u32(probability_total - 1));
            const uint32x4_t state = vmlaq_u32(vsraq_n_u32(whole, slot, slot_entry::place.shift), whole, frequency);

            const uint32x4_t low = vcltq_u32(state, vdupq_n_u32(lowest_state));
            const std::uint32_t mask = vaddvq_u32(vandq_u32(low, vld1q_u32(lane_bits.data())));
            const uint8x16_t dealt = vqtbl1q_u8(vld1q_u8(reinterpret_cast<const std::uint8_t*>(next)),
                                                vreinterpretq_u8_u32(vld1q_u32(dealings[mask].data())));
            next += 2 * std::popcount(mask);
            vst1q_u32(states + first, vbslq_u32(low, vsliq_n_u32(vreinterpretq_u32_u8(dealt), state, 16), state));

            const uint32x4_t token = vandq_u32(slot, vdupq_n_u32(255));
            vst1q_u32(&slots[first], token);
            any = vorrq_u32(any, token);
        }
        return vmaxvq_u32(any) >= direct_tokens;
    }
#endif

    /// Leaves room for all that one row can take, so that reading needs a test only after each row.
    const std::byte* start_row() {
        if (tail_.empty() && static_cast<std::size_t>(end_ - next_) < row_room_) {
            tail_.assign(next_, end_);
            const std::size_t size = tail_.size();
            tail_.resize(size + row_room_);
            next_ = tail_.data();
            end_ = next_ + size;
        }
        return next_;
    }

#if FURL_HAS_AVX2
    /// For each set of lanes that need a word, the shuffle that deals the next words out to them.
    static constexpr auto dealings = [] {
        std::array<std::array<std::uint16_t, group>, 256> table{};
        for (std::size_t mask = 0; mask < table.size(); ++mask) {
            for (std::uint16_t lane = 0, word = 0; lane < group; ++lane)
                table[mask][lane] = (mask >> lane & 1) != 0 ? 0x0100 + 0x0202 * word++ : 0x8080;
        }
        return table;
    }();

    /// A lane is one rANS state. Those below 2^16 shift up and take the stream's next 16-bit words, in the order of
    /// their lanes. The shuffle deals a word to each of them, and zero to the rest.
    FURL_AVX2 static __m256i refill(__m256i states, const std::byte*& next) {
        const __m256i low = _mm256_cmpeq_epi32(_mm256_srli_epi32(states, 16), _mm256_setzero_si256());
        const auto mask = static_cast<unsigned>(_mm256_movemask_ps(_mm256_castsi256_ps(low)));
        const __m128i dealt = _mm_shuffle_epi8(_mm_loadu_si128(reinterpret_cast<const __m128i*>(next)),
                                               _mm_loadu_si128(reinterpret_cast<const __m128i*>(&dealings[mask])));
        next += 2 * std::popcount(mask);
        return _mm256_sllv_epi32(states, low & _mm256_set1_epi32(16)) | _mm256_cvtepu16_epi32(dealt);
    }

    /// Turns each lane's token into its value. A direct token takes no raw bits, an escape takes 32, and any other
    /// takes those below the top three that it stands for.
    FURL_AVX2 static __m256i read_raw_bits(__m256i tokens_read, __m256i& states, const std::byte*& next) {
        const __m256i large = _mm256_cmpgt_epi32(tokens_read, _mm256_set1_epi32(direct_tokens - 1));
        const __m256i escaped = _mm256_cmpeq_epi32(tokens_read, _mm256_set1_epi32(escape_token));
        __m256i bits =
            _mm256_blendv_epi8(large & _mm256_sub_epi32(_mm256_srli_epi32(tokens_read, 2), _mm256_set1_epi32(5)),
                               _mm256_set1_epi32(32), escaped);
        __m256i values = _mm256_blendv_epi8(
            tokens_read, _mm256_sllv_epi32((tokens_read & _mm256_set1_epi32(3)) | _mm256_set1_epi32(4), bits), large);
        // Each lane takes up to 16 bits from the bottom of its state, until none needs more.
        for (int done = 0; _mm256_testz_si256(bits, bits) == 0; done += 16) {
            const __m256i now = _mm256_min_epi32(bits, _mm256_set1_epi32(16));
            values |=
                _mm256_slli_epi32(_mm256_andnot_si256(_mm256_sllv_epi32(_mm256_set1_epi32(-1), now), states), done);
            states = refill(_mm256_srlv_epi32(states, now), next);
            bits = _mm256_sub_epi32(bits, now);
        }
        return values;
    }

    /// A lane is one rANS state, and decodes one residual at each step. The `Sets` vectors of states take turns, so
    /// that one's lookup overlaps the next one's arithmetic.
    template <int Sets>
    FURL_AVX2 void read_sets(int plane, const std::uint8_t* contexts_of_row, int length, std::int32_t* residuals) {
        const std::byte* next = start_row();
        const std::uint32_t* slots = slots_;
        const __m256i both = load_vector(tables_of_[plane].data());
        const __m256i low_tables = _mm256_permute2x128_si256(both, both, 0x00);
        const __m256i high_tables = _mm256_permute2x128_si256(both, both, 0x11);
        const __m256i slot_mask = _mm256_set1_epi32(probability_total - 1);
        __m256i states[Sets];
        FURL_UNROLL
        for (int set = 0; set < Sets; ++set) states[set] = load_vector(&states_[set * group]);

        for (int x = 0; x < length; x += chunk) {
            // A byte lane is one sample. A shuffle looks up 16 entries, so both halves of the map from contexts to
            // tables are looked up, and bit 4 of the context, moved to the sign, chooses between them.
            const __m256i context = load_vector(contexts_of_row + x);
            std::array<long long, chunk / group> tables{};
            store_vector(tables.data(),
                         _mm256_blendv_epi8(_mm256_shuffle_epi8(low_tables, context),
                                            _mm256_shuffle_epi8(high_tables, context), _mm256_slli_epi16(context, 3)));
            FURL_UNROLL
            for (int v = 0; v < chunk / group; ++v) {
                __m256i& state = states[v % Sets];
                // Eight table numbers widen to a lane each. With the state's low bits, they address its slot.
                const __m256i table =
                    _mm256_slli_epi32(_mm256_cvtepu8_epi32(_mm_cvtsi64_si128(tables[v])), probability_bits);
                const __m256i slot = gather(slots, table | (state & slot_mask));
                // The state becomes whole * frequency + place. A slot stores its frequency less one.
                const __m256i whole = _mm256_srli_epi32(state, probability_bits);
                const __m256i scaled =
                    _mm256_mullo_epi32(whole, _mm256_srli_epi32(slot, slot_entry::frequency.shift) & slot_mask);
                state = refill(
                    _mm256_add_epi32(scaled, _mm256_add_epi32(whole, _mm256_srli_epi32(slot, slot_entry::place.shift))),
                    next);

                // The slot's low byte is the token. Raw bits are read only if some lane's is not a direct one.
                __m256i values = slot & _mm256_set1_epi32(255);
                if (_mm256_testz_si256(slot, _mm256_set1_epi32(256 - direct_tokens)) == 0)
                    values = read_raw_bits(values, state, next);
                // Undoes the zigzag: the low bit, spread over the lane, flips the others.
                store_vector(residuals + x + v * group,
                             _mm256_srli_epi32(values, 1) ^ _mm256_srai_epi32(_mm256_slli_epi32(values, 31), 31));
            }
        }
        FURL_UNROLL
        for (int set = 0; set < Sets; ++set) store_vector(&states_[set * group], states[set]);
        next_ = next;
    }
#endif

    const std::uint32_t* slots_ = slot_tables();
    int sets_;
    std::size_t row_room_;
    int context_shift_ = 0;
    std::array<std::array<std::uint8_t, contexts>, planes> tables_of_{};
    std::array<std::uint32_t, chunk> states_{};
    const std::byte* next_ = nullptr;
    const std::byte* end_ = nullptr;
    std::vector<std::byte> tail_;  // the last words, padded
    bool ok_ = false;
};

}  // namespace furl::height::detail
