#include "sampling.hpp"

#include "support/gpu_decode.hpp"

namespace test {

int levels_that_differ(const furl::Blob& blob, const std::string& shader) {
    int count = 0;
    for (int level = 0; level < must(furl::inspect(blob.words())).levels; ++level) {
        count += support::gpu_decode(blob.words(), level, {shader}) == must(furl::decode(blob.words(), level)) ? 0 : 1;
    }
    return count;
}

}  // namespace test
