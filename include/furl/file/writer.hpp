// Writing a .furl file one blob at a time.
#pragma once

#include <set>

#include "format.hpp"
#include "output.hpp"

namespace furl {

/// A blob as a file holds it. No two in a file may have the same name.
struct NamedBlob {
    std::string name;
    Blob blob;
    Metadata metadata{};
};

/// How the blobs of a file are stored.
struct SaveOptions {
    /// Smaller to distribute, but blobs can no longer be mapped. A blob that would not shrink is stored as it is.
    bool deflate = false;
};

namespace detail {

/// Gives blobs their places, as if the directory took no room, since its size is known only at the end.
class FileLayout {
public:
    explicit FileLayout(const SaveOptions& options) : options_(options) {}

    std::uint64_t end() const { return end_; }

    /// `write_at(offset, bytes)` gets what is to be stored.
    template <class WriteAt>
    Result<void> place(const NamedBlob& named, WriteAt&& write_at) {
        if (names_.contains(named.name))
            return Error{ErrorCode::invalid_argument, "two blobs are both named \"" + named.name + "\""};
        const auto info = inspect(named.blob.words());
        if (!info) return info.error();
        if (named.blob.size_bytes() < info->size_bytes && info->codec != Codec::height)  // its start is of use alone
            return truncated_blob(named.blob.size_bytes(), info->size_bytes);
        if (named.blob.size_bytes() > max_stored_blob_bytes)
            return Error{ErrorCode::too_large, "a blob in a file can have at most 2 GiB"};

        const auto plain = std::as_bytes(named.blob.words());
        Buffer<std::byte> packed = options_.deflate ? deflate_bytes(plain) : Buffer<std::byte>();
        if (packed.size() >= plain.size()) packed.clear();
        const auto stored = packed.empty() ? plain : Bytes(packed);
        const std::uint64_t offset = round_up(end_, blob_alignment);
        if (auto written = write_at(offset, stored); !written) return written;
        entries_.push_back(
            {named.name, named.metadata, offset, stored.size(), plain.size(), crc_of(stored), !packed.empty()});
        names_.insert(named.name);
        end_ = offset + stored.size();
        return {};
    }

    /// What goes before the blobs.
    Result<std::vector<std::byte>> directory(const Metadata& metadata) const {
        if (entries_.empty()) return Error{ErrorCode::invalid_argument, "a .furl file needs at least one blob"};
        Directory directory{metadata, entries_};
        const std::uint64_t size = write_directory(directory).size();
        if (size > max_directory_bytes)
            return Error{ErrorCode::too_large, "the names and metadata of a file can have at most 256 MiB"};
        for (DirectoryEntry& entry : directory.entries) entry.offset += size;
        return write_directory(directory);
    }

private:
    SaveOptions options_;
    std::vector<DirectoryEntry> entries_;
    std::set<std::string> names_;
    std::uint64_t end_ = 0;
};

}  // namespace detail

/// Writes a file blob by blob, and keeps none in memory. The file at `path` stays as it was until `commit` succeeds.
class FileWriter {
public:
    /// Starts a file under a temporary name, which is removed if the writer is destroyed before `commit`. Fails if the
    /// folder cannot be written, or if `path` is something other than a file or a link to one.
    static Result<FileWriter> create(const std::filesystem::path& path, const SaveOptions& options = {}) {
        auto output = OutputFile::create(path);
        if (!output) return output.error();
        return FileWriter(std::move(*output), options);
    }

    /// Until `commit`, for a handler of signals to remove.
    const std::filesystem::path& temporary_path() const { return temporary_path_; }

    /// Optional, and before the first blob: the names and metadata that the file will have. The directory comes first,
    /// so without this, or if it proves wrong, `commit` has to move all blobs. The bytes are the same either way.
    void expect(const Directory& outline) {
        if (layout_.end() == 0) start_ = detail::write_directory(outline).size();
    }

    /// Writes a blob after the earlier ones. Fails if its name is taken, if it is not a Furl blob, or if it is over 2
    /// GiB. After an error in writing, every later call fails too.
    Result<void> add(const NamedBlob& named) {
        if (!output_) return finished();
        return layout_.place(named, [&](std::uint64_t offset, detail::Bytes bytes) {
            return output_->write_at(start_ + offset, bytes);
        });
    }

    /// Writes the directory, with `metadata` for the file as a whole, and puts the file in its place. Fails if no blob
    /// was added, or if the file system refuses. The writer cannot be used again either way.
    Result<void> commit(const Metadata& metadata = {}) {
        auto output = std::exchange(output_, std::nullopt);
        if (!output) return finished();
        const auto directory = layout_.directory(metadata);
        if (!directory) return directory.error();
        if (start_ != directory->size()) {
            if (auto moved = output->move(start_, directory->size(), layout_.end()); !moved) return moved;
        }
        if (auto written = output->write_at(0, *directory); !written) return written;
        return output->commit();
    }

private:
    FileWriter(OutputFile output, const SaveOptions& options)
        : temporary_path_(output.temporary_path()), output_(std::move(output)), layout_(options) {}

    static Error finished() { return {ErrorCode::invalid_argument, "the file has already been committed"}; }

    std::filesystem::path temporary_path_;
    std::optional<OutputFile> output_;
    detail::FileLayout layout_;
    std::uint64_t start_ = 0;  // of the first blob, as far as it is known
};

}  // namespace furl
