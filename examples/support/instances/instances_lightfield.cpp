#include "furl.hpp"

template furl::Result<furl::Blob> furl::lightfield::detail::encode_view(const AnyView&, const Options&);
template furl::Result<void> furl::lightfield::detail::decode_level(const View&, int, const MutableAnyView&,
                                                                   const Execution&);
