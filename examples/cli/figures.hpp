// Sizes and speeds as the commands print them.
#pragma once

#include <cstdint>
#include <string>

namespace cli {

double bits_per_texel(std::uint64_t bytes, std::size_t texels);

/// Such as "1234 bytes, 2.50 bits a texel, 9.6:1".
std::string size_text(std::uint64_t bytes, std::size_t texels, std::size_t plain_bytes);

/// Such as "120 texels (2.9%)".
std::string share_text(std::size_t texels, std::size_t all);

/// Such as "12 ms, 340 Mtexel/s".
std::string speed_text(double seconds, std::size_t texels);

}  // namespace cli
