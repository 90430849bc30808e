// Files packed with gzip, zip or tar. They are unpacked into a temporary folder, and read from there like any other.
#include <zlib.h>

#include "formats.hpp"
#include "gdal/gdal.hpp"
#include "support/failure.hpp"
#include "support/temporary_folder.hpp"

namespace support {
namespace {

bool is_gzip(std::string_view start) {
    return start.starts_with("\x1F\x8B\x08");
}
bool is_zip(std::string_view start) {
    return start.starts_with("PK\x03\x04");
}
bool is_tar(std::string_view start) {
    return start.size() > 262 && start.substr(257).starts_with("ustar");
}

void gunzip(const Path& path, const Path& to) {
    note_read(path);
    const std::unique_ptr<gzFile_s, int (*)(gzFile)> packed(gzopen(path.string().c_str(), "rb"), gzclose);
    if (!packed) throw Failure(path, "it cannot be opened");
    remove_on_signal(to);
    std::ofstream plain(to, std::ios::binary);
    std::vector<char> piece(1 << 20);
    for (int size = 0; (size = gzread(packed.get(), piece.data(), piece.size())) > 0;) plain.write(piece.data(), size);
    int status = Z_OK;
    gzerror(packed.get(), &status);
    if (status != Z_OK) throw Failure(path, "its compressed data is truncated or corrupt");
    if (!plain.flush()) throw Failure(path, "there is no room to unpack it in " + to.parent_path().string());
}

/// Also brings the small files beside it, which may be its header or its place.
Path unpack_gzip(const Path& path, const Path& folder) {
    constexpr std::uintmax_t largest_side_file = 1 << 20;
    Path name = extension_of(path) == ".gz" ? path.stem() : path.filename();
    gunzip(path, folder / name);
    if (is_tar(start_of(folder / name)) && extension_of(name) != ".tar") {
        remove_on_signal(folder / "archive.tar");
        rename(folder / name, folder / "archive.tar");
        return folder / "archive.tar";
    }
    for (const Path& file : namesakes_of(path.parent_path() / name)) {
        if (!is_regular_file(file) || file_size(file) > largest_side_file || file.filename() == path.filename() ||
            extension_of(file) == ".furl")
            continue;
        remove_on_signal(folder / file.filename());
        copy_file(file, folder / file.filename());
    }
    return folder / name;
}

/// Those that are rasters of their own, and no header's data, overview, mask or note.
std::vector<Path> rasters_in(const Path& folder) {
    const std::set<std::string> side_files{".ovr", ".msk", ".xml", ".aux",  ".rrd",
                                           ".prj", ".pdf", ".txt", ".html", ".csv"};
    std::vector<Path> rasters, pictures, data;
    for (const auto& entry : std::filesystem::recursive_directory_iterator(folder)) {
        const Path& file = entry.path();
        if (!entry.is_regular_file() || path_text(file.filename()).starts_with('.') ||
            side_files.contains(extension_of(file)))
            continue;
        const Format& format = format_to_read(file);
        if (format.recognizes == nullptr || !format.recognizes(file, start_of(file))) continue;
        const bool is_data = !format.obstacle.empty() || extension_of(file) == ".raw" ||
                             (extension_of(file) == ".img" && format.name == "NIfTI");
        const bool may_be_preview = std::set<std::string>{".png", ".jpg", ".jpeg", ".gif"}.contains(extension_of(file));
        (is_data ? data : (may_be_preview ? pictures : rasters)).push_back(file);
    }
    if (!rasters.empty()) {
        for (const Path& picture : pictures)
            warn(picture.lexically_relative(folder),
                 "this picture in the archive is taken for a preview, and is not read");
    }
    std::vector<Path> found = !rasters.empty() ? rasters : (!pictures.empty() ? pictures : data);
    std::ranges::sort(found);
    return found;
}

Raster open_unpacked(const Path& path, const Path& folder, ReadOptions options) {
    if (is_gzip(start_of(path))) return open_as_stored(unpack_gzip(path, folder), options);
    unpack_with_gdal(path, is_zip(start_of(path)) ? "/vsizip/" : "/vsitar/", folder);
    const std::vector<Path> rasters = rasters_in(folder);
    if (rasters.empty()) throw Failure(path, "it holds no raster that Furl can read");
    if (rasters.size() == 1) return open_as_stored(rasters[0], options);
    std::vector<std::string> names;
    names.reserve(rasters.size());
    for (const Path& file : rasters) names.push_back(path_text(file.lexically_relative(folder)));
    const std::size_t chosen = choose_variable(path, "rasters", names, std::exchange(options.variable, ""));
    return open_as_stored(rasters[chosen], options);
}

Raster open_archive(const Path& path, const ReadOptions& options) {
    // An archive can be made to hold itself.
    constexpr int deepest = 3;
    static thread_local int depth = 0;
    if (depth == deepest) throw Failure(path, "it is packed over and over: unpack it first");
    const std::unique_ptr<int, void (*)(int*)> deeper(&++depth, [](int* count) { --*count; });

    const auto folder = std::make_shared<TemporaryFolder>("unpacked");
    try {
        Raster raster = open_unpacked(path, folder->path, options);
        raster.read = [folder, read = raster.read](const furl::Window& window) { return read(window); };
        return raster;
    } catch (const Failure& failure) {
        std::string message = failure.what();
        const std::string inside = (folder->path / "").string();
        for (std::size_t at = 0; (at = message.find(inside)) != std::string::npos;)
            message.replace(at, inside.size(), at == 0 ? path.string() + ", " : "");
        throw Failure(message);
    }
}

}  // namespace

Format archive_format() {
    return {.name = !has_gdal ? "any of these in gzip" : "any of these in gzip, zip or tar",
            .extensions = {".gz", ".zip"},
            .recognizes =
                [](const Path& path, std::string_view start) {
                    return is_gzip(start) || is_tar(start) ||
                           (is_zip(start) && (extension_of(path) == ".zip" || !gdal_recognizes(path)));
                },
            .open = open_archive,
            .takes_choices = true};
}

}  // namespace support
