// Furl, with its heavy templates compiled once, in instances_*.cpp, for the tool and all tests.
#pragma once

#include <furl/furl.hpp>

extern template furl::Result<furl::AnyGrid> furl::decode(Words, int, const Execution&, Words);

extern template furl::Result<furl::Blob> furl::adaptive::detail::encode_view(const AnyView&, const Options&);
extern template furl::Result<furl::Blob> furl::vq::detail::encode_view(const AnyView&, const Options&);
extern template furl::Result<furl::Blob> furl::lightfield::detail::encode_view(const AnyView&, const Options&);
extern template furl::Result<void> furl::lightfield::detail::decode_level(const View&, int, const MutableAnyView&,
                                                                          const Execution&);
extern template furl::Result<furl::Blob> furl::height::detail::encode_view(const AnyView&, const Options&);
extern template furl::Result<furl::Blob> furl::height::resident::detail::encode_view(const AnyView&, const Options&);
extern template furl::Result<void> furl::height::detail::AnyRefiner::refine(const Stream&, int,
                                                                            std::span<const MutableAnyView>, Kept,
                                                                            const Execution&);
extern template furl::Result<void> furl::height::resident::detail::decode_level(const View&, int, const MutableAnyView&,
                                                                                const Execution&);
extern template furl::Result<std::vector<std::uint32_t>> furl::height::PassWords::next(Words);

namespace furl::codebook::detail {
extern template Result<Blob> encode_image(const AnyView&, const Options&, Blob*, const PublicIndex*);
extern template Atlas train_public(const Blocks&, std::span<const Shape>, std::size_t, const Options&, Workers&);
}  // namespace furl::codebook::detail

namespace furl::rle::detail {
extern template Result<Blob> encode_view<1>(const AnyView&, const Options&);
extern template Result<Blob> encode_view<2>(const AnyView&, const Options&);
extern template Result<Blob> encode_view<3>(const AnyView&, const Options&);
extern template Result<Blob> encode_view<4>(const AnyView&, const Options&);
extern template Result<void> expand_level<1>(const View&, int, const MutableAnyView&, const Execution&);
extern template Result<void> expand_level<2>(const View&, int, const MutableAnyView&, const Execution&);
extern template Result<void> expand_level<3>(const View&, int, const MutableAnyView&, const Execution&);
extern template Result<void> expand_level<4>(const View&, int, const MutableAnyView&, const Execution&);
}  // namespace furl::rle::detail
