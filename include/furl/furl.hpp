// All of Furl except gl.hpp, and decoding for programs that learn a blob's codec and type at run time.
#pragma once

#include "core/macros_push.hpp"

#include "core/metrics.hpp"
#include "file.hpp"
#include "rle.hpp"

namespace furl {

/// The checks of a Reader's `open`, for a blob of any codec. Words from outside should pass them before a shader reads
/// them.
inline Result<BlobInfo> validate(Words words) {
    auto info = inspect(words);
    if (!info) return info;
    switch (info->codec) {
        case Codec::rle: {
            const auto view = rle::detail::View::open(words);
            return view ? info : view.error();
        }
    }
    return Error{ErrorCode::unsupported,
                 "the blob holds " + to_string(info->codec) + ", which this release of Furl does not know"};
}

/// One level of a blob of any codec. A template, so that only its callers pay to compile every decoder.
template <class Grid = AnyGrid>
Result<Grid> decode(Words words, int level = 0, const Execution& execution = {}) {
    const auto info = validate(words);
    if (!info) return info.error();
    if (auto exists = detail::check_level(*info, level); !exists) return exists.error();
    Grid grid(info->shape.at_level(level));
    if (auto done = rle::detail::decode_any(*rle::detail::View::open(words), level, grid.mutable_view(), execution);
        !done)
        return done.error();
    return grid;
}

/// The mip level after `grid`, as the encoders make it.
inline Result<AnyGrid> next_mip(const AnyView& grid, ColorSpace color_space, const Execution& execution = {}) {
    if (auto valid = detail::check_view(grid); !valid) return valid.error();
    if (auto valid = detail::choose_color_space(color_space, grid.shape); !valid) return valid.error();
    detail::Workers workers(execution);
    AnyGrid mip = detail::halve(grid, color_space, workers);
    if (!workers.finish()) return detail::Workers::cancellation();
    return mip;
}

}  // namespace furl

#include "core/macros_pop.hpp"
