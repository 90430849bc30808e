// The thesis's entropy stage: residuals are moved up to start at 0, packed at the width of the largest, and deflated.
//
//   | lowest residual | bits | zlib stream |
#pragma once

#include <algorithm>

#include "format.hpp"

namespace furl::height::detail {

FURL_DETAIL_RARE inline std::vector<std::byte> pack_residuals(const std::vector<std::int32_t>& residuals) {
    const auto [lowest, highest] = std::minmax_element(residuals.begin(), residuals.end());
    const int bits = std::max(bits_for(std::int64_t{*highest} - *lowest), 1);
    std::vector<std::uint32_t> words(residuals.size() * bits / 32 + 2);
    BitWriter writer(words.data());
    for (const std::int32_t residual : residuals)
        writer.put(static_cast<std::uint32_t>(residual) - static_cast<std::uint32_t>(*lowest), bits);
    words.resize(writer.finish());

    ByteWriter out;
    out.varint(zigzag(*lowest));
    out.varint(bits);
    out.sized(deflate_bytes(std::as_bytes(std::span(words))));
    return std::move(out.bytes);
}

class PackedDecoder {
public:
    PackedDecoder(Bytes bytes, const PlaneShape& shape) {
        ByteReader in(bytes);
        lowest_ = static_cast<std::uint32_t>(unzigzag(in.varint(low_bits(32))));
        bits_ = static_cast<int>(in.varint(32));
        const Bytes packed = in.sized();
        const auto words = ceil_div<std::size_t>(shape.samples() * bits_, 32);
        if (!in.ok() || bits_ == 0 || words * 4 > packed.size() * best_deflate_ratio) return;
        words_.resize(words + 1);
        ok_ = inflate_bytes(packed, std::as_writable_bytes(std::span(words_).first(words)));
    }

    bool ok() const { return ok_; }

    void read(int count, std::int32_t* residuals) {
        for (int x = 0; x < count; ++x, next_ += bits_) {
            const auto value =
                static_cast<std::uint32_t>(load_unaligned<std::uint64_t>(&words_[next_ / 32]) >> next_ % 32) &
                low_bits(bits_);
            residuals[x] = static_cast<std::int32_t>(lowest_ + value);
        }
    }

private:
    std::vector<std::uint32_t> words_;
    std::uint32_t lowest_ = 0;
    int bits_ = 0;
    std::size_t next_ = 0;  // bit
    bool ok_ = false;
};

}  // namespace furl::height::detail
