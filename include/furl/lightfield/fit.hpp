// Fitting a patch to a block's colours: what each form would leave of the error, and the words of the chosen one.
#pragma once

#include "../core/fitting/budget_shares.hpp"
#include "source.hpp"

namespace furl::lightfield::detail {

/// The lines of a block's colours, widest first and at right angles, through their mean or through zero.
class Lines {
public:
    Lines(const BlockColors& colors, bool through_mean)
        : colors_(colors),
          mean_(through_mean ? remove_mean(colors_) : glm::vec4(0)),
          through_mean_(through_mean),
          spread_(colors_) {}

    const glm::vec4& mean() const { return mean_; }

    /// The squared error that lies off the lines so far.
    float remaining() const { return spread_.energy(); }

    /// Moves on to the next line, and returns its direction.
    glm::vec4 next() {
        const glm::vec4 axis = spread_.widest_axis();
        spread_.remove(axis);
        along_ = project(colors_, axis);
        return axis;
    }

    float energy_along() const {
        return sum_of<block_texels>([&](std::size_t i) { return along_[i] * along_[i]; });
    }

    Steps steps(int depth) const { return best_steps(along_, depth, !through_mean_); }

    static Steps best_steps(const Plane<block_texels>& along, int depth, bool centred) {
        // Errors at edges have long tails, so the start comes from the extremes rather than from the variance.
        Plane<8> lows{}, highs{};
        for (std::size_t first = 0; first < block_texels; first += lows.size()) {
            for (std::size_t i = 0; i < lows.size(); ++i) {
                lows[i] = along[first + i] < lows[i] ? along[first + i] : lows[i];
                highs[i] = along[first + i] > highs[i] ? along[first + i] : highs[i];
            }
        }
        float low = std::ranges::min(lows), high = std::ranges::max(highs);
        if (centred) high = std::max(high, -low), low = -high;
        constexpr float inset = 0.35F;  // of the outer codes from the extremes, in steps
        const int last = (1 << depth) - 1;
        const float step = std::max((high - low) / (static_cast<float>(last) + 2 * inset), 1e-3F);
        return fit_steps(along, last, {low + inset * step, step}, centred);
    }

private:
    BlockColors colors_;
    glm::vec4 mean_;
    bool through_mean_;
    Spread<4> spread_;
    Plane<block_texels> along_{};
};

/// Offers `base` with each choice of depths up to `deepest`, as far as they could be worth `price` a word. Errors are
/// multiplied by `importance`, and the first `free_words` cost nothing.
inline void offer_depths(Lines lines, Form base, const std::array<int, most_lines>& deepest, float importance,
                         float price, int free_words, Offers& offers) {
    constexpr float rounding = 16;  // of three channels to whole numbers
    const float error = lines.remaining();
    std::array<std::array<float, most_depth + 1>, most_lines> gains{};
    std::array<int, most_lines> depths{};
    // A line takes at least three words, and each further bit two.
    for (int line = 0; line < most_lines && deepest[line] > 0 && importance * lines.remaining() > 3 * price; ++line) {
        lines.next();
        const float energy = lines.energy_along();
        int& depth = depths[line];
        while (depth < deepest[line] &&
               importance * (energy - gains[line][depth]) > (depth == 0 ? 3.0F : 2.0F) * price) {
            ++depth;
            gains[line][depth] = lines.steps(depth).explained;
        }
    }
    for (int first = 0; first <= depths[0]; ++first) {
        for (int second = 0; second <= std::min(first, depths[1]); ++second) {
            for (int third = 0; third <= std::min(second, depths[2]); ++third) {
                const Form form = Form::of(base.bits | first | second << 3 | third << 6);
                const float left = error - gains[0][first] - gains[1][second] - gains[2][third];
                if (form.words() > free_words)
                    offers.add(form.bits, form.words() - free_words, importance * (std::max(left, 0.0F) + rounding));
            }
        }
    }
}

/// What a key's patch must add to mid grey.
inline BlockColors key_colors(const SourceBlock& block) {
    BlockColors colors = block.to_planes(block.filled());
    for (int c = 0; c < block.channels(); ++c) {
        for (float& value : colors[c]) value -= mid_grey;
    }
    return colors;
}

/// A key's block always has its origin.
inline Offers key_offers(const SourceBlock& block, float importance, float price) {
    const Lines lines(key_colors(block), true);
    Offers offers(Form::origin_bit, importance * lines.remaining());
    offer_depths(lines, {Form::origin_bit}, {most_depth, most_depth, most_depth}, importance, price, 1, offers);
    return offers;
}

/// What a residual must add to a prediction.
struct Residual {
    BlockColors colors;
    std::array<std::uint64_t, 2> masked;  // the clear texels, and the opaque ones
    Form masks{};                         // none if alpha is right as it is
    int spoiled = 0;                      // masked texels whose predicted alpha is wrong

    Residual(const SourceBlock& block, const Block<std::uint8_t>& predicted)
        : colors(block.less(predicted)), masked{block.hidden(), block.opaque()} {
        const std::uint64_t either = masked[0] | masked[1];
        for (int texel = 0; either != 0 && texel < block_texels; ++texel) {
            float& alpha = colors[block.channels() - 1][texel];
            if (alpha == 0) continue;
            masks = block.masks();
            if ((either >> texel & 1) != 0) alpha = 0, ++spoiled;
        }
    }

    Offers offers(float price) const {
        // So large that masks are the first thing that a budget buys.
        constexpr float error_of_spoiling = 3 * 255 * 255;
        const Lines through_zero(colors, false);
        Offers offers(0, through_zero.remaining() + error_of_spoiling * static_cast<float>(spoiled));
        if (offers.free_error() <= price) return offers;
        offer_depths(through_zero, masks, residual_depths, 1, price, 0, offers);
        offer_depths(Lines(colors, true), Form::of(masks.bits | Form::origin_bit), residual_depths, 1, price, 0,
                     offers);
        return offers;
    }
};

inline std::uint32_t pack_signed_bytes(glm::vec4 color) {
    std::uint32_t word = 0;
    for (int c = 0; c < 4; ++c) word |= Field{8 * c, 8}.put_signed(nearest_code(color[c] + 128, 255) - 128);
    return word;
}

inline glm::vec4 unpack_signed_bytes(std::uint32_t word) {
    return for_axes<4>([&](int c) { return Field{8 * c, 8}.get_signed(word); });
}

/// Codes the colours along one line, and takes that from them. Returns the line's vector.
inline std::uint32_t code_line(BlockColors& colors, glm::vec4 axis, int depth, std::array<int, block_texels>& codes) {
    const int last = (1 << depth) - 1;
    const float vectors_in_step = static_cast<float>(code_weight(1, depth) - code_weight(0, depth)) / 64;
    glm::vec4 wanted = axis * Lines::best_steps(project(colors, axis), depth, true).step / vectors_in_step;
    // A byte reaches further down than up. Shortening the whole vector keeps its direction.
    const float lowest = std::min({wanted.x, wanted.y, wanted.z, wanted.w});
    const float highest = std::max({wanted.x, wanted.y, wanted.z, wanted.w});
    wanted *= (highest > -lowest ? -128.0F : 128.0F) / std::max({highest, -lowest, 128.0F});
    const std::uint32_t vector = pack_signed_bytes(wanted);

    const glm::vec4 step = unpack_signed_bytes(vector) * vectors_in_step;
    const Plane<block_texels> along = project(colors, step / std::max(glm::dot(step, step), 1e-6F));
    const float middle = static_cast<float>(last) / 2;
    for (std::size_t i = 0; i < block_texels; ++i) codes[i] = nearest_code(along[i] + middle, last);
    for (int c = 0; c < 4; ++c) {
        const float part = step[c];
        for (std::size_t i = 0; i < block_texels; ++i) colors[c][i] -= (static_cast<float>(codes[i]) - middle) * part;
    }
    return vector;
}

/// Writes `form.words()` words.
inline void write_patch(BlockColors colors, std::array<std::uint64_t, 2> masked, Form form, std::uint32_t* to) {
    if (form.has_clear_mask()) store_unaligned(to, masked[0]);
    if (form.has_opaque_mask()) store_unaligned(to + form.opaque_mask_at(), masked[1]);

    // The origin lies in the middle of every line's steps.
    Lines lines(colors, form.has_origin());
    std::array<glm::vec4, most_lines> axes{};
    glm::vec4 middle = lines.mean();
    for (int line = 0; line < most_lines && form.depth(line) > 0; ++line) {
        axes[line] = lines.next();
        const Steps steps = form.has_origin() ? lines.steps(form.depth(line)) : Steps{};
        middle += axes[line] * (steps.first + steps.step * static_cast<float>(low_bits(form.depth(line))) / 2);
    }
    if (form.has_origin()) {
        const glm::vec4 origin = unpack_signed_bytes(to[form.origin_at()] = pack_signed_bytes(middle));
        for (int c = 0; c < 4; ++c) {
            for (float& value : colors[c]) value -= origin[c];
        }
    }

    std::array<std::uint32_t, block_texels> all_codes{};
    for (int line = 0, shift = 0; line < most_lines && form.depth(line) > 0; shift += form.depth(line++)) {
        std::array<int, block_texels> codes{};
        to[form.vectors_at() + line] = code_line(colors, axes[line], form.depth(line), codes);
        for (std::size_t i = 0; i < block_texels; ++i) all_codes[i] |= codes[i] << shift;
    }
    std::array<std::uint32_t, 2 * most_lines * most_depth + 1> packed{};
    BitWriter writer(packed.data());
    for (const std::uint32_t codes : all_codes) writer.put(codes, form.texel_bits());
    std::copy_n(packed.begin(), 2 * form.texel_bits(), to + form.codes_at());
}

}  // namespace furl::lightfield::detail
