#include "common.hpp"

#include "support/failure.hpp"
#include "support/furl.hpp"
#include "support/raw_file.hpp"
#include "support/text.hpp"

namespace cli {

using support::fixed;

const furl::DirectoryEntry& choose_entry(const support::Path& path, const furl::Directory& directory,
                                         const std::optional<std::string>& image, const std::string& fallback) {
    const auto entries = support::images_in(directory);
    if (!image && entries.size() == 1) return *entries[0];
    for (const furl::DirectoryEntry& entry : directory.entries) {
        if (entry.name == image.value_or(fallback)) return entry;
    }
    constexpr std::size_t most_listed = 12;
    std::string names;
    for (std::size_t i = 0; i < std::min(entries.size(), most_listed); ++i)
        names += (i > 0 ? ", " : "") + entries[i]->name;
    if (entries.size() > most_listed) names += " and more";
    throw support::Failure(path, image ? "there is no image \"" + *image + "\": it holds " + names
                                       : "it holds several images, so choose one with --image: " + names);
}

std::string stem_of(const support::Path& path) {
    if (!path.has_filename())
        return furl::detail::path_text(path.parent_path().filename());  // a folder, with its slash
    const std::string extension = support::extension_of(path);
    return furl::detail::path_text(extension == ".gz" || extension == ".zip" ? path.stem().stem() : path.stem());
}

std::optional<furl::height::Info> height_info(furl::Words words) {
    if (const auto stream = furl::height::inspect(words)) return *stream;
    if (const auto resident = furl::height::resident::inspect(words)) return *resident;
    return std::nullopt;
}

void note_how_it_was_read(const support::ReadOptions& options, furl::Metadata& metadata) {
    if (options.encoding != support::Encoding::plain)
        metadata["input_encoding"] = options.encoding == support::Encoding::terrarium ? "terrarium" : "terrain-rgb";
    if (!options.size.empty())
        metadata["input_size"] = support::numbers_text(std::vector<double>(options.size.begin(), options.size.end()));
    if (options.scalar) metadata["input_type"] = to_string(*options.scalar);
}

support::ReadOptions how_it_was_read(support::ReadOptions given, const furl::Metadata& metadata) {
    if (given.encoding == support::Encoding::plain && metadata.contains("input_encoding")) {
        given.encoding = metadata.at("input_encoding") == "terrarium" ? support::Encoding::terrarium
                                                                      : support::Encoding::terrain_rgb;
    }
    if (given.size.empty() && metadata.contains("input_size")) {
        for (const double side : support::parse_numbers(metadata.at("input_size")))
            given.size.push_back(furl::detail::saturate<int>(side));
    }
    if (!given.scalar && metadata.contains("input_type"))
        given.scalar = support::scalar_named(metadata.at("input_type"));
    return given;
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
