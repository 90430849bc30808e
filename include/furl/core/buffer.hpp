// A vector for large arrays that are about to be overwritten.
#pragma once

#include <memory>
#include <new>
#include <utility>
#include <vector>

namespace furl::detail {

template <class T>
struct UninitializedAllocator : std::allocator<T> {
    UninitializedAllocator() = default;
    template <class Other>
    UninitializedAllocator(const UninitializedAllocator<Other>& /*other*/) {}

    template <class U>
    void construct(U* at) {
        ::new (static_cast<void*>(at)) U;
    }
};

/// Growing it leaves the new elements as they are, where std::vector would write zeros to every page.
template <class T>
using Buffer = std::vector<T, UninitializedAllocator<T>>;

}  // namespace furl::detail
