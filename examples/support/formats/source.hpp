// Grids from and to files of any supported format.
#pragma once

#include <furl/core/meaning.hpp>
#include <furl/file.hpp>
#include <optional>

#include "metadata.hpp"
#include "support/files.hpp"

namespace support {

/// Stored samples, and what the file says of them. docs/tool.md lists the keys of the metadata.
struct Source {
    furl::AnyGrid grid;
    furl::Metadata metadata{};

    std::optional<double> number(const std::string& key) const { return number_in(metadata, key); }
};

/// How a colour image holds heights.
enum class Encoding { plain, terrain_rgb, terrarium };

/// What a codec takes. Samples are brought to that wherever nothing is lost by it.
enum class Fit {
    any,
    heights,  // one channel
    texture,  // channels of up to 16 bits, or float32
    imagery,  // no alpha with grey
};

/// What a file cannot say itself.
struct ReadOptions {
    Encoding encoding = Encoding::plain;
    std::vector<int> size{};               // of a raw file
    std::optional<furl::Scalar> scalar{};  // of a raw file
    std::vector<double> no_data{};         // one value, or one for each channel, in place of the file's
    std::vector<int> grid{};               // the columns and rows of a folder of views

    bool labels = false;  // a paletted file gives its codes and its colour table, and not its colours

    std::string variable{};    // one of several in a file, by its name or its number from 1
    std::vector<int> bands{};  // to take, from 1
    Fit fit = Fit::any;

    /// A TIFF's pages are slices in the order of the file, whatever OME or tifffile say of them.
    bool plain_pages = false;

    /// Refuses a large raster before it is read whole.
    furl::Result<void> (*check_shape)(const furl::Shape&) = nullptr;
};

/// Whether it is a raw file, or an archive that may hold one.
bool is_raw(const Path& path);

Source read_source(const Path& path, const ReadOptions& options = {});

/// In one piece, through create_raster.
void write_grid(const Path& path, const Source& source);

/// Lets a later program read the source as the encoder did, with no flags.
void note_how_it_was_read(const ReadOptions& options, furl::Metadata& metadata);
ReadOptions how_it_was_read(ReadOptions given, const furl::Metadata& metadata);

/// `data` where the source's samples have a unit or a scale or are no colours, or its last band is no plain alpha.
/// Otherwise it is left to the codec.
std::optional<furl::ColorSpace> color_space_of(const furl::Metadata& metadata);

/// From the key "no_data", which has one number or one for each channel.
std::optional<furl::NoData> no_data_of(const furl::Metadata& metadata);

/// White, from the key "max_value". 0 where there is none that these texels can hold.
double max_value_of(const furl::Metadata& metadata, furl::TexelFormat format);

/// What one step of the stored heights is in their own units.
double height_unit(const furl::Metadata& metadata);

/// A bound in the heights' own units, in those of the stored samples.
double stored_bound(double bound, const furl::Metadata& metadata);

/// As floats, with NaN wherever there is no height.
furl::AnyGrid heights_with_nans(const furl::AnyGrid& heights, const furl::Metadata& metadata);

}  // namespace support
