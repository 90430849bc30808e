// The bytes of a .furl file. Numbers are little-endian. docs/formats.md has the whole description.
//
//   | "FURL" | version 4 | directory size 8 | CRC-32 of the 16 bytes before and the directory 4 | directory | blobs |
//
//   directory   | metadata | count 4 | entries ... |
//   entry       | offset 8 | stored size 8 | size 8 | CRC-32 of the stored bytes 4 | deflated 4 | name | metadata |
//   metadata    | count 4 | key, value ... |
//   text        | size 4 | UTF-8 |
//
// Blobs start on multiples of 16 bytes. The directory comes first, so that the start of a file is of use on its own.
// That is version 1. Version 2 is for tiles, and adds what tiles/index.hpp describes.
#pragma once

#include <cstdint>
#include <map>
#include <span>
#include <string>
#include <vector>

#include "../core/blob.hpp"
#include "../core/bytes.hpp"

namespace furl {

/// Keys and values in UTF-8, for a file or for one of its blobs.
using Metadata = std::map<std::string, std::string>;

/// Where a blob is in a file.
struct DirectoryEntry {
    std::string name;
    Metadata metadata;
    std::uint64_t offset = 0;        // from the start of the file
    std::uint64_t stored_bytes = 0;  // in the file
    std::uint64_t size_bytes = 0;    // of the blob
    std::uint32_t crc = 0;           // CRC-32 of the stored bytes
    bool deflated = false;           // else the blob can be mapped and used in place
};

/// What a file says of itself, and its blobs in the order in which they are stored.
struct Directory {
    Metadata metadata;
    std::vector<DirectoryEntry> entries;  // tiles that are equal may share one place
};

namespace detail {

inline constexpr std::uint32_t file_version = 1;
inline constexpr std::size_t file_header_bytes = 20;
inline constexpr std::size_t file_crc_offset = 16;
inline constexpr std::uint64_t blob_alignment = 16;
inline constexpr std::uint64_t max_directory_bytes = std::uint64_t{1} << 28;
inline constexpr std::uint64_t max_stored_blob_bytes = std::uint64_t{1} << 31;

inline Error corrupt_file(const std::string& cause) {
    return {ErrorCode::corrupt, "the file is corrupt: " + cause};
}

inline void write_text(ByteWriter& out, const std::string& text) {
    out.number(static_cast<std::uint32_t>(text.size()));
    out.append(std::as_bytes(std::span(text)));
}

inline std::string read_text(ByteReader& in) {
    const auto bytes = in.take(in.number<std::uint32_t>());
    return bytes.empty() ? std::string() : std::string(reinterpret_cast<const char*>(bytes.data()), bytes.size());
}

inline void write_metadata(ByteWriter& out, const Metadata& metadata) {
    out.number(static_cast<std::uint32_t>(metadata.size()));
    for (const auto& [key, value] : metadata) {
        write_text(out, key);
        write_text(out, value);
    }
}

inline Metadata read_metadata(ByteReader& in) {
    Metadata metadata;
    for (auto count = in.number<std::uint32_t>(); count > 0 && in.ok(); --count) {
        std::string key = read_text(in);
        metadata[std::move(key)] = read_text(in);
    }
    return metadata;
}

/// The header and the directory, padded to where the first blob starts. The size depends only on names and metadata.
/// Version 2 has `more` after the entries.
inline std::vector<std::byte> write_directory(const Directory& directory, std::uint32_t version = file_version,
                                              Bytes more = {}) {
    ByteWriter out;
    out.bytes.resize(file_header_bytes);
    write_metadata(out, directory.metadata);
    out.number(static_cast<std::uint32_t>(directory.entries.size()));
    for (const DirectoryEntry& entry : directory.entries) {
        for (const std::uint64_t value : {entry.offset, entry.stored_bytes, entry.size_bytes}) out.number(value);
        out.number(entry.crc);
        out.number(std::uint32_t{entry.deflated ? 1U : 0U});
        write_text(out, entry.name);
        write_metadata(out, entry.metadata);
    }
    out.append(more);
    out.bytes.resize(round_up<std::size_t>(out.bytes.size(), blob_alignment));

    const std::span all(out.bytes);
    store_unaligned(all.data(), file_magic);
    store_unaligned(&all[4], version);
    store_unaligned(&all[8], std::uint64_t{all.size() - file_header_bytes});
    store_unaligned(&all[file_crc_offset], crc_of(all.subspan(file_header_bytes), crc_of(all.first(file_crc_offset))));
    return out.bytes;
}

inline Result<Directory> parse_directory(ByteReader& in) {
    Directory directory{read_metadata(in), {}};
    for (auto count = in.number<std::uint32_t>(); count > 0 && in.ok(); --count) {
        DirectoryEntry entry;
        for (std::uint64_t* value : {&entry.offset, &entry.stored_bytes, &entry.size_bytes})
            *value = in.number<std::uint64_t>();
        entry.crc = in.number<std::uint32_t>();
        const auto method = in.number<std::uint32_t>();
        if (method > 1)
            return Error{ErrorCode::unsupported, "a blob is stored by method " + std::to_string(method) +
                                                     ", which this release of Furl does not know"};
        entry.deflated = method == 1;
        entry.name = read_text(in);
        entry.metadata = read_metadata(in);
        directory.entries.push_back(std::move(entry));
    }
    if (!in.ok()) return corrupt_file("its directory ends early");
    return directory;
}

}  // namespace detail
}  // namespace furl
