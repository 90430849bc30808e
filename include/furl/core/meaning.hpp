// What a grid's values stand for, beyond their type.
#pragma once

#include "voids.hpp"

namespace furl {

/// For `next_mip` and `compare`. The encoders' Options have the same fields.
struct Meaning {
    ColorSpace color_space = ColorSpace::data;

    /// Voids take no part in a mean or an error, and a coarser texel is a void only if all below it are.
    std::optional<NoData> no_data{};

    /// The texels name classes, so a coarser one is the commonest of those below it and never their mean.
    bool labels = false;

    /// The threshold of an alpha test, between 0 and 1. A coarser level's alpha is scaled so that the same share of
    /// texels passes. 0 means no test.
    double alpha_test = 0;

    /// The stored value of white and of an opaque alpha, such as 4095 for 12 bits in a 16-bit type. 0 means the type's
    /// own.
    double max_value = 0;
};

namespace detail {

inline double white_of(TexelFormat format, const Meaning& meaning) {
    return meaning.max_value > 0 ? meaning.max_value : format.unit();
}

inline Result<void> check_meaning(const Meaning& meaning, TexelFormat format) {
    if (meaning.max_value != 0 &&
        (format.is_float() || meaning.max_value < 1 || !stored_no_data(meaning.max_value, format.scalar)))
        return Error{ErrorCode::invalid_argument,
                     "white must be a whole number above 0 that an integer texel holds, and " +
                         to_string(format.scalar) + " cannot have it at " + number_text(meaning.max_value)};
    if (meaning.alpha_test == 0) return {};
    if (!is_finite(meaning.alpha_test) || meaning.alpha_test < 0 || meaning.alpha_test >= 1)
        return Error{ErrorCode::invalid_argument,
                     "the threshold of an alpha test lies between 0 and 1, not " + number_text(meaning.alpha_test)};
    if (meaning.labels || !has_alpha(format, meaning.color_space))
        return Error{
            ErrorCode::invalid_argument,
            "an alpha test needs colours with an alpha channel, and " +
                (meaning.labels ? "labels have" : to_string(format) + " " + to_string(meaning.color_space) + " has") +
                " none"};
    return {};
}

/// Calls `visit(channels, at)` for every texel, with its stored values as doubles.
template <class Visit>
void for_each_texel(const AnyView& view, Visit&& visit) {
    const glm::ivec4 extent = view.shape.extent;
    const auto channels = static_cast<std::size_t>(view.shape.format.channels);
    std::vector<double> row(extent.x * channels);
    for_each_position({1, extent.y, extent.z, extent.w}, [&](glm::ivec4 at) {
        load_scalars(view.shape.format.scalar, view.at(at), row.size(), row.data());
        for (; at.x < extent.x; ++at.x) visit(&row[at.x * channels], at);
    });
}

/// Whether any texel's last channel passes `test`. For alpha, this is many times faster than `for_each_texel`.
template <class Test>
bool any_alpha(const AnyView& view, Test&& test) {
    const TexelFormat format = view.shape.format;
    return with_scalar(format.scalar, [&]<class T>(T) {
        bool found = false;
        for (std::size_t y = 0; y < view.shape.rows() && !found; ++y) {
            const std::byte* alpha = view.row(y) + format.bytes() - sizeof(T);
            for (int x = 0; x < view.shape.extent.x; ++x, alpha += format.bytes())
                found |= test(static_cast<double>(load_unaligned<T>(alpha)));
        }
        return found;
    });
}

template <class Channel>
bool is_grey(const Channel* channels) {
    return channels[0] == channels[1] && channels[1] == channels[2];
}

/// Whether it is RGB or RGBA, and all its valid texels are pure greys. Lossy coding must then keep them so.
inline bool is_all_grey(const AnyView& view, const Voids& voids) {
    const TexelFormat format = view.shape.format;
    std::vector<double> row(static_cast<std::size_t>(view.shape.extent.x) * format.channels);
    for (std::size_t y = 0; format.channels >= 3 && y < view.shape.rows(); ++y) {
        load_scalars(format.scalar, view.row(y), row.size(), row.data());
        for (std::size_t i = 0; i < row.size(); i += format.channels) {
            if (!voids.contains(&row[i]) && !is_grey(&row[i])) return false;
        }
    }
    return format.channels >= 3;
}

}  // namespace detail
}  // namespace furl
