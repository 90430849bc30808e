#include "figures.hpp"

#include "support/text.hpp"

namespace cli {

using support::fixed;

double bits_per_texel(std::uint64_t bytes, std::size_t texels) {
    return 8.0 * static_cast<double>(bytes) / static_cast<double>(texels);
}

std::string size_text(std::uint64_t bytes, std::size_t texels, std::size_t plain_bytes) {
    return std::to_string(bytes) + " bytes, " + fixed(bits_per_texel(bytes, texels), 2) + " bits a texel, " +
           support::ratio_text(plain_bytes, bytes);
}

std::string share_text(std::size_t texels, std::size_t all) {
    return std::to_string(texels) + (texels == 1 ? " texel (" : " texels (") +
           fixed(100.0 * static_cast<double>(texels) / static_cast<double>(all), 1) + "%)";
}

std::string speed_text(double seconds, std::size_t texels) {
    return fixed(1e3 * seconds, 1) + " ms, " + fixed(static_cast<double>(texels) / seconds / 1e6, 1) + " Mtexel/s";
}

}  // namespace cli
