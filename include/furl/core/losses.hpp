// What an encoder may lose. Each codec's `losses_of` says it for its Options, and `prepare` acts on it.
#pragma once

#include <optional>

namespace furl::detail {

enum class Loss {
    none,
    bounded,    // no channel moves further than `max_error`, and that holds for hidden colours too
    unbounded,  // whatever serves the picture, so the colour under an alpha of 0 is dropped
};

/// What takes the place of a hidden colour that is dropped.
enum class HiddenFill {
    flat,  // the mean of the visible colours, which costs nothing in runs or codewords
    bled,  // that of visible texels nearby, for hardware that filters without regard to alpha
};

struct Losses {
    Loss finest;                  // at level 0
    std::optional<Loss> coarser;  // none without mips
    HiddenFill hidden = HiddenFill::flat;

    /// Mips lose what level 0 does, unless they have a budget of their own.
    static Losses of(Loss finest, bool mips, double coarse_bpp = 0, HiddenFill hidden = HiddenFill::flat) {
        if (coarse_bpp > 0) return {finest, Loss::unbounded, hidden};
        return {finest, mips ? std::optional(finest) : std::nullopt, hidden};
    }

    bool any() const { return finest != Loss::none || coarser.value_or(Loss::none) != Loss::none; }
};

}  // namespace furl::detail
