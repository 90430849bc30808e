// The file formats that the programs read and write. A new one is a file that returns its Format, and a row in the
// table of formats.cpp.
#pragma once

#include "raster_writer.hpp"

namespace support {

struct Format {
    std::string name;

    /// The usual ones, in lower case and with their dots. They decide only where no format knows a file's content.
    std::vector<std::string> extensions;

    /// Whether a file is of this format, from `start_of(path)`. Null for one that has no signature.
    std::function<bool(const Path& path, std::string_view start)> recognizes{};

    std::function<Raster(const Path& path, const ReadOptions& options)> open{};

    /// The extensions that `create` is chosen by, the usual one first.
    std::vector<std::string> written{};
    std::unique_ptr<RasterWriter> (*create)(const Path& path, const furl::Shape& shape,
                                            const furl::Metadata& metadata) = nullptr;

    /// Why this build can only refuse it, if so.
    std::string obstacle{};

    /// Whether `open` itself heeds the variable, the bands and any side files.
    bool takes_choices = false;
};

/// In the order in which they are asked for a file. The last is GDAL, which takes whatever no other does.
const std::vector<Format>& formats();

const Format& format_to_read(const Path& path);

/// Null if no format writes files with this extension.
const Format* format_to_write(const Path& path);

/// Such as ".png, .tif or .raw".
std::string written_extensions();

/// The place among `names` of the one that `wanted` names or numbers. Otherwise it throws, and lists these `things`.
std::size_t choose_variable(const Path& path, const std::string& things, const std::vector<std::string>& names,
                            const std::string& wanted);

/// The `open` of a format whose files are read whole.
template <Source (*Read)(const Path&)>
Raster open_whole(const Path& path, const ReadOptions& /*options*/) {
    return in_memory(Read(path));
}

}  // namespace support
