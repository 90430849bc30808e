#include "common.hpp"

#include "support/failure.hpp"
#include "support/text.hpp"

namespace cli {

using support::fixed;

const furl::DirectoryEntry& choose_entry(const support::Path& path, const furl::Directory& directory,
                                         const std::optional<std::string>& image, const std::string& fallback) {
    const auto& entries = directory.entries;
    if (!image && entries.size() == 1) return entries[0];
    for (const furl::DirectoryEntry& entry : entries) {
        if (entry.name == image.value_or(fallback)) return entry;
    }
    constexpr std::size_t most_listed = 12;
    std::string names;
    for (std::size_t i = 0; i < std::min(entries.size(), most_listed); ++i)
        names += (i > 0 ? ", " : "") + entries[i].name;
    if (entries.size() > most_listed) names += " and more";
    throw support::Failure(path, image ? "there is no image \"" + *image + "\": it holds " + names
                                       : "it holds several images, so choose one with --image: " + names);
}

std::string stem_of(const support::Path& path) {
    const std::string extension = support::extension_of(path);
    return furl::detail::path_text(extension == ".gz" || extension == ".zip" ? path.stem().stem() : path.stem());
}

void refuse_to_overwrite(const support::Path& input, const support::Path& output) {
    std::error_code missing;
    if (std::filesystem::equivalent(input, output, missing))
        throw support::Failure(output, "the output would replace an input");
}

double bits_per_texel(std::uint64_t bytes, std::size_t texels) {
    return 8.0 * static_cast<double>(bytes) / static_cast<double>(texels);
}

std::string size_text(std::uint64_t bytes, std::size_t texels, std::size_t plain_bytes) {
    return std::to_string(bytes) + " bytes, " + fixed(bits_per_texel(bytes, texels), 2) + " bits a texel, " +
           fixed(static_cast<double>(plain_bytes) / static_cast<double>(bytes), 1) + ":1";
}

std::string speed_text(double seconds, std::size_t texels) {
    return fixed(1e3 * seconds, 1) + " ms, " + fixed(static_cast<double>(texels) / seconds / 1e6, 1) + " Mtexel/s";
}

}  // namespace cli
