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
#pragma once

#include <zlib.h>

#include <cstdint>
#include <map>
#include <span>
#include <string>
#include <vector>

#include "../core/blob.hpp"

namespace furl {

using Metadata = std::map<std::string, std::string>;

/// Where a blob is in a file.
struct DirectoryEntry {
    std::string name;
    Metadata metadata;
    std::uint64_t offset = 0;        // from the start of the file
    std::uint64_t stored_bytes = 0;  // in the file
    std::uint64_t size_bytes = 0;    // of the blob
    std::uint32_t crc = 0;
    bool deflated = false;  // else the blob can be mapped and used in place
};

struct Directory {
    Metadata metadata;
    std::vector<DirectoryEntry> entries;
};

namespace detail {

inline constexpr std::uint32_t file_magic = 0x4C525546;
inline constexpr std::uint32_t file_version = 1;
inline constexpr std::size_t file_header_bytes = 20;
inline constexpr std::size_t file_crc_offset = 16;
inline constexpr std::uint64_t blob_alignment = 16;
inline constexpr std::uint64_t max_directory_bytes = std::uint64_t{1} << 28;
inline constexpr std::uint64_t max_stored_blob_bytes = std::uint64_t{1} << 31;

inline std::uint32_t crc_of(std::span<const std::byte> bytes, std::uint32_t crc = 0) {
    if (bytes.empty()) return crc;  // zlib would take a null pointer as a request to start again
    return static_cast<std::uint32_t>(crc32_z(crc, reinterpret_cast<const Bytef*>(bytes.data()), bytes.size()));
}

inline Error corrupt_file(const std::string& cause) {
    return {ErrorCode::corrupt, "the file is corrupt: " + cause};
}

class ByteWriter {
public:
    std::vector<std::byte> bytes;

    template <class T>
    void number(T value) {
        bytes.resize(bytes.size() + sizeof value);
        store_unaligned(&bytes[bytes.size() - sizeof value], value);
    }

    void text(const std::string& value) {
        number(static_cast<std::uint32_t>(value.size()));
        for (const char letter : value) bytes.push_back(static_cast<std::byte>(letter));
    }

    void metadata(const Metadata& values) {
        number(static_cast<std::uint32_t>(values.size()));
        for (const auto& [key, value] : values) {
            text(key);
            text(value);
        }
    }
};

/// Past the end it gives zeros, and stops being `ok`.
class ByteReader {
public:
    explicit ByteReader(std::span<const std::byte> bytes) : rest_(bytes) {}

    bool ok() const { return ok_; }

    template <class T>
    T number() {
        const auto bytes = take(sizeof(T));
        return ok_ ? load_unaligned<T>(bytes.data()) : T{};
    }

    std::string text() {
        const auto bytes = take(number<std::uint32_t>());
        return bytes.empty() ? std::string() : std::string(reinterpret_cast<const char*>(bytes.data()), bytes.size());
    }

    Metadata metadata() {
        Metadata values;
        for (auto count = number<std::uint32_t>(); count > 0 && ok_; --count) {
            std::string key = text();
            values[std::move(key)] = text();
        }
        return values;
    }

private:
    std::span<const std::byte> take(std::size_t count) {
        ok_ = ok_ && count <= rest_.size();
        if (!ok_) return {};
        const auto taken = rest_.first(count);
        rest_ = rest_.subspan(count);
        return taken;
    }

    std::span<const std::byte> rest_;
    bool ok_ = true;
};

/// The header and the directory, padded to where the first blob starts. The size depends only on names and metadata.
inline std::vector<std::byte> write_directory(const Directory& directory) {
    ByteWriter out;
    out.bytes.resize(file_header_bytes);
    out.metadata(directory.metadata);
    out.number(static_cast<std::uint32_t>(directory.entries.size()));
    for (const DirectoryEntry& entry : directory.entries) {
        for (const std::uint64_t value : {entry.offset, entry.stored_bytes, entry.size_bytes}) out.number(value);
        out.number(entry.crc);
        out.number(std::uint32_t{entry.deflated ? 1U : 0U});
        out.text(entry.name);
        out.metadata(entry.metadata);
    }
    out.bytes.resize(round_up<std::size_t>(out.bytes.size(), blob_alignment));

    const std::span all(out.bytes);
    store_unaligned(all.data(), file_magic);
    store_unaligned(&all[4], file_version);
    store_unaligned(&all[8], std::uint64_t{all.size() - file_header_bytes});
    store_unaligned(&all[file_crc_offset], crc_of(all.subspan(file_header_bytes), crc_of(all.first(file_crc_offset))));
    return out.bytes;
}

inline Result<Directory> parse_directory(std::span<const std::byte> bytes) {
    ByteReader in(bytes);
    Directory directory{in.metadata(), {}};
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
        entry.name = in.text();
        entry.metadata = in.metadata();
        directory.entries.push_back(std::move(entry));
    }
    if (!in.ok()) return corrupt_file("its directory ends early");
    if (directory.entries.empty()) return corrupt_file("it holds no blob");
    return directory;
}

}  // namespace detail
}  // namespace furl
