// Whole files as bytes.
#pragma once

#include <cstddef>
#include <filesystem>
#include <span>
#include <string>
#include <vector>

namespace support {

using Path = std::filesystem::path;
using Bytes = std::span<const std::byte>;

std::vector<std::byte> read_bytes(const Path& path);

/// Writes the parts one after another. A failure leaves the old file as it was.
void write_bytes(const Path& path, std::initializer_list<Bytes> parts);

std::string lower_case(std::string text);

/// In lower case, with its dot.
std::string extension_of(const Path& path);

/// A file's name without its extensions, as blobs are named.
std::string stem_of(const Path& path);

/// Writing a result over its own input would lose the input.
void refuse_to_overwrite(const Path& input, const Path& output);

}  // namespace support
