// Grids from and to files of any supported format.
#pragma once

#include <furl/file.hpp>
#include <optional>

#include "files.hpp"

namespace support {

/// Stored samples, and what the file says of them. docs/tool.md lists the keys of the metadata.
struct Source {
    furl::AnyGrid grid;
    furl::Metadata metadata{};

    std::optional<double> number(const std::string& key) const;
};

/// How a colour image holds heights.
enum class Encoding { plain, terrain_rgb, terrarium };

/// What a file cannot say itself.
struct ReadOptions {
    Encoding encoding = Encoding::plain;
    std::vector<int> size{};               // of a raw file
    std::optional<furl::Scalar> scalar{};  // of a raw file
    std::optional<double> no_data{};       // replaces the file's
    std::vector<int> grid{};               // the columns and rows of a folder of views
};

Source read_source(const Path& path, const ReadOptions& options = {});

/// The extension chooses the format.
void write_grid(const Path& path, const Source& source);

/// Numbers as metadata, with spaces between them and no digit lost.
std::string numbers_text(std::span<const double> numbers);
std::vector<double> parse_numbers(const std::string& text);

}  // namespace support
