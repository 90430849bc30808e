// What several commands need.
#pragma once

#include <furl/file.hpp>
#include <furl/height/lattice.hpp>
#include <optional>
#include <string>

#include "support/source.hpp"
#include "support/stored.hpp"

namespace cli {

/// The blob named `image`, or the only one, or else the one named `fallback`.
const furl::DirectoryEntry& choose_entry(const support::Path& path, const furl::Directory& directory,
                                         const std::optional<std::string>& image, const std::string& fallback = "");

/// A file's name without its extensions, as blobs are named.
std::string stem_of(const support::Path& path);

/// Empty unless the blob holds heights, in either form.
std::optional<furl::height::Info> height_info(furl::Words words);

/// Lets `compare` read the source as `encode` did, with no flags.
void note_how_it_was_read(const support::ReadOptions& options, furl::Metadata& metadata);
support::ReadOptions how_it_was_read(support::ReadOptions given, const furl::Metadata& metadata);

/// Writing a result over its own input would lose the input.
void refuse_to_overwrite(const support::Path& input, const support::Path& output);

double bits_per_texel(std::uint64_t bytes, std::size_t texels);

/// Such as "1234 bytes, 2.50 bits a texel, 9.6:1".
std::string size_text(std::uint64_t bytes, std::size_t texels, std::size_t plain_bytes);

/// Such as "12 ms, 340 Mtexel/s".
std::string speed_text(double seconds, std::size_t texels);

}  // namespace cli
