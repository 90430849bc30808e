// From a file to a reader in one call.
#pragma once

#include <memory>

#include "public_codebooks.hpp"

namespace furl {

/// A Reader that owns its words, as load_reader gives it. Copies share them, also those that are cut down to the
/// plain Reader.
template <class Reader>
class Loaded : public Reader {
public:
    /// Takes the blobs over, and opens them. Only a codebook image can have a `public_codebook`.
    static Result<Loaded> open(Blob blob, Blob public_codebook = {}, Metadata metadata = {}) {
        auto owned =
            std::make_shared<const Owned>(Owned{std::move(blob), std::move(public_codebook), std::move(metadata)});
        const auto reader = [&] {
            if constexpr (requires { Reader::open(Words(), Words()); }) {
                return Reader::open(owned->blob.words(), owned->public_codebook.words());
            } else {
                return Reader::open(owned->blob.words());
            }
        }();
        if (!reader) return reader.error();
        return Loaded(*reader, std::move(owned));
    }

    /// The blob, for an upload or for `shader_for`. It has passed the Reader's checks.
    Words words() const FURL_LIFETIME_BOUND { return owned_->blob.words(); }

    /// Empty unless it is a codebook image that has one.
    Words public_codebook() const FURL_LIFETIME_BOUND { return owned_->public_codebook.words(); }

    /// What the file says of this blob.
    const Metadata& metadata() const FURL_LIFETIME_BOUND { return owned_->metadata; }

private:
    struct Owned {
        Blob blob;
        Blob public_codebook;
        Metadata metadata;
    };

    Loaded(const Reader& reader, std::shared_ptr<const Owned> owned) : Reader(reader), owned_(std::move(owned)) {
        if constexpr (std::is_base_of_v<detail::MayOwnWords, Reader>) this->owner_ = owned_;
    }

    std::shared_ptr<const Owned> owned_;
};

/// The blob of this name, with its public codebook if it has one. Without a name, the file's only image.
template <class Reader>
Result<Loaded<Reader>> load_reader(const FileReader& file, const std::string& name = {}) {
    const DirectoryEntry* entry = file.find(name);
    if (entry == nullptr && !name.empty())
        return Error{ErrorCode::invalid_argument, "the file has no blob named \"" + name + "\""};
    if (entry == nullptr) {
        const auto& all = file.directory().entries;
        const auto is_image = [](const DirectoryEntry& each) {
            return !each.name.starts_with(codebook::public_codebook_prefix);
        };
        if (const auto count = std::count_if(all.begin(), all.end(), is_image); count != 1)
            return Error{ErrorCode::invalid_argument,
                         "the file holds " + std::to_string(count) + " images, so name the one to load"};
        entry = &*std::find_if(all.begin(), all.end(), is_image);
    }
    auto blob = file.read(*entry);
    auto book = blob ? codebook::read_public_codebook(file, *entry) : blob.error();
    if (!book) return book.error();
    return Loaded<Reader>::open(std::move(*blob), std::move(*book), entry->metadata);
}

/// The same from a path, as in `furl::load_reader<furl::rle::Reader<glm::u8vec3, 2>>("map.furl")`. It reads no other
/// blob of the file. Fails if the file is missing or damaged, or the blob is not one that this Reader takes.
template <class Reader>
Result<Loaded<Reader>> load_reader(const std::filesystem::path& path, const std::string& name = {}) {
    const auto file = FileReader::open(path);
    if (!file) return file.error();
    return load_reader<Reader>(*file, name);
}

/// The same from the bytes of a whole file, which need not outlive the call.
template <class Reader>
Result<Loaded<Reader>> load_reader(std::span<const std::byte> bytes, const std::string& name = {}) {
    const auto file = FileReader::open(bytes);
    if (!file) return file.error();
    return load_reader<Reader>(*file, name);
}

}  // namespace furl
