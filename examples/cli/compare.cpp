#include <furl/furl.hpp>
#include "commands.hpp"
#include "figures.hpp"
#include "json.hpp"
#include "support/formats/pictures/image_file.hpp"
#include "support/formats/source.hpp"
#include "support/program.hpp"
#include "support/stored/tiled_raster.hpp"
#include "support/text.hpp"

namespace cli {
namespace {

using support::must;

/// The largest error at each x and y, over all channels and slices.
furl::AnyGrid draw_difference(const furl::AnyView& source, const furl::AnyView& decoded, double white) {
    const furl::Shape& shape = source.shape;
    furl::AnyGrid picture({{furl::Scalar::u8, 1}, 2, {shape.extent.x, shape.extent.y, 1, 1}});
    std::vector<double> expected(static_cast<std::size_t>(shape.extent.x) * shape.format.channels);
    std::vector<double> actual(expected.size());
    for (std::size_t row = 0; row < shape.rows(); ++row) {
        furl::load_scalars(shape.format.scalar, source.row(row), expected.size(), expected.data());
        furl::load_scalars(shape.format.scalar, decoded.row(row), actual.size(), actual.data());
        std::byte* greys = picture.mutable_view().row(row % shape.extent.y);
        for (std::size_t i = 0; i < expected.size(); ++i) {
            const double error = std::abs(expected[i] - actual[i]);
            std::byte& grey = greys[i / shape.format.channels];
            if (error > 0) grey = std::max(grey, std::byte{support::clamped<std::uint8_t>(255 * error / white)});
        }
    }
    return picture;
}

/// Errors in the units of the bound, and a PSNR against the relief rather than against the sample type.
void put_in_height_units(glm::dvec2 range, const furl::Metadata& metadata, furl::Difference& difference) {
    const double scale = support::height_unit(metadata);
    difference.max_error *= scale;
    difference.mean_squared_error[0] *= scale * scale;
    difference.lowest *= scale;
    difference.highest *= scale;
    difference.peak = scale * (range.y > range.x ? range.y - range.x : 1);
}

/// What a .furl file holds for one source.
struct Held {
    std::string name;
    furl::BlobInfo info;
    support::Raster raster;
    std::uint64_t bytes;
    int piece_side;
};

/// The lowest and highest heights of the blobs that it decodes, from any thread.
class HeightRange {
public:
    furl::AnyGrid decode(const support::Stored& stored, const support::Path& path, int threads) {
        if (const auto info = support::height_info(stored.blob.words()); info && info->highest >= info->lowest) {
            const std::lock_guard lock(mutex_);
            range = {std::min(range.x, info->lowest), std::max(range.y, info->highest)};
        }
        return must(furl::decode(stored.blob.words(), 0, {.threads = threads}, stored.public_codebook.words()), path);
    }

    glm::dvec2 range{INFINITY, -INFINITY};

private:
    std::mutex mutex_;
};

struct Comparison {
    furl::Difference difference;
    bool lossless = true;
    std::optional<furl::OutputFile> picture{};
};

void add_part(const furl::Difference& part, furl::Difference& all) {
    const auto counts = [](const furl::Difference& one) { return std::ranges::max(one.samples) > 0; };
    if (counts(part)) {
        all.lowest = counts(all) ? std::min(all.lowest, part.lowest) : part.lowest;
        all.highest = counts(all) ? std::max(all.highest, part.highest) : part.highest;
    }
    for (int c = 0; c < part.channels; ++c) {
        if (part.samples[c] == 0) continue;
        all.samples[c] += part.samples[c];
        all.mean_squared_error[c] =
            std::lerp(all.mean_squared_error[c], part.mean_squared_error[c],
                      static_cast<double>(part.samples[c]) / static_cast<double>(all.samples[c]));
    }
    all.max_error = std::max(all.max_error, part.max_error);
    all.peak = part.peak;
    all.non_finite_mismatches += part.non_finite_mismatches;
    all.voids += part.voids;
    all.hidden += part.hidden;
}

/// Piece by piece, unless a picture of the difference is wanted.
Comparison compare_rasters(const support::Raster& source, const Held& held, const std::string& picture) {
    const furl::Meaning meaning{.color_space = held.info.color_space,
                                .no_data = support::no_data_of(held.raster.metadata),
                                .max_value = support::max_value_of(held.raster.metadata, source.shape.format)};
    Comparison all{{.channels = source.shape.format.channels}};
    for (const furl::Window& window : picture.empty() && held.piece_side > 0
                                          ? support::pieces_of(source.whole(), source.shape, held.piece_side)
                                          : std::vector{source.whole()}) {
        const furl::AnyGrid expected = source.read(window), decoded = held.raster.read(window);
        const furl::Difference part = must(furl::compare(expected.view(), decoded.view(), meaning));
        add_part(part, all.difference);
        all.lossless = all.lossless && expected == decoded;
        if (!picture.empty())
            all.picture =
                support::prepare_png(picture, draw_difference(expected.view(), decoded.view(), part.max_error));
    }
    if (const double range = all.difference.highest - all.difference.lowest; source.shape.format.is_float())
        all.difference.peak = range > 0 ? range : 1;
    return all;
}

/// What images have in common, the directory and public codebooks, is shared out by their sizes.
std::uint64_t share_of_file(const furl::FileReader& file, const furl::DirectoryEntry& entry) {
    double images = 0;
    for (const furl::DirectoryEntry* image : support::images_in(file.directory()))
        images += static_cast<double>(image->stored_bytes);
    return std::llround(static_cast<double>(file.size_bytes()) * static_cast<double>(entry.stored_bytes) /
                        std::max(images, 1.0));
}

std::string psnr_text(double psnr) {
    return std::isinf(psnr) ? "infinite" : support::fixed(psnr, 2) + " dB";
}

/// Other codecs' PSNR leaves alpha out, and a constant alpha would flatter ours.
int colors_of(const furl::BlobInfo& info) {
    return info.shape.format.channels - (info.has_alpha() ? 1 : 0);
}

Json as_json(const Held& held, const Comparison& comparison) {
    const furl::Difference& difference = comparison.difference;
    const int colors = colors_of(held.info);
    return {{"name", held.name},
            {"bytes", held.bytes},
            {"bpp", bits_per_texel(held.bytes, held.info.shape.texels())},
            {"lossless", comparison.lossless},
            {"max_error", difference.max_error},
            {"rms_error", difference.rms_error(colors)},
            {"psnr", difference.psnr(colors)},
            {"psnr_all_channels", difference.psnr()},
            {"non_finite_mismatches", difference.non_finite_mismatches},
            {"peak", difference.peak},
            {"range", difference.highest - difference.lowest},
            {"psnr_over_range", difference.psnr_over_range(colors)},
            {"voids", difference.voids},
            {"hidden_colors", difference.hidden}};
}

void print_comparison(const Held& held, const Comparison& comparison) {
    const furl::Difference& difference = comparison.difference;
    const furl::BlobInfo& info = held.info;
    const std::size_t texels = info.shape.texels();
    std::cout << support::printable(held.name) << ": " << size_text(held.bytes, texels, info.shape.bytes()) << "; ";
    if (info.color_space == furl::ColorSpace::data) {
        std::cout << "RMS error " << difference.rms_error() << ", PSNR " << psnr_text(difference.psnr_over_range())
                  << " over the data's range of " << difference.highest - difference.lowest;
    } else {
        std::cout << "PSNR " << psnr_text(difference.psnr(colors_of(info)));
        if (info.has_alpha()) std::cout << " (with alpha, " << psnr_text(difference.psnr()) << ")";
    }
    std::cout << ", largest error " << difference.max_error << (comparison.lossless ? ", lossless" : "");
    if (difference.non_finite_mismatches > 0)
        std::cout << ", " << difference.non_finite_mismatches << " NaNs or infinities differ";
    if (difference.voids > 0) std::cout << "; left out as voids: " << share_text(difference.voids, texels);
    if (difference.hidden > 0)
        std::cout << "; left out under an alpha of 0: the colour of " << share_text(difference.hidden, texels);
    std::cout << '\n';
}

}  // namespace

void compare(const CompareArguments& arguments) {
    for (const std::string& input : {arguments.source, arguments.input})
        support::refuse_to_overwrite(input, arguments.diff);
    const auto tiles = arguments.image ? std::nullopt : support::Tiles::open(arguments.input);
    HeightRange heights;
    const Held held = [&]() -> Held {
        if (tiles) {
            const auto decode = [&](const support::Stored& stored) {
                return heights.decode(stored, arguments.input, 1);
            };
            return {support::stem_of(arguments.input), tiles->info(), tiles->raster(0, 0, decode), tiles->size_bytes(),
                    tiles->tiling().side};
        }
        const auto file = must(furl::FileReader::open(support::Path(arguments.input)), arguments.input);
        const auto& entry = support::choose_entry(arguments.input, file.directory(), arguments.image, arguments.source);
        const support::Stored stored = support::read_whole(arguments.input, file, entry);
        return {entry.name, must(furl::inspect(stored.blob.words()), arguments.input),
                support::in_memory(
                    {heights.decode(stored, arguments.input, 0), support::metadata_for(arguments.input, file, entry)}),
                share_of_file(file, entry), 0};
    }();
    const furl::BlobInfo& info = held.info;
    const support::Raster source =
        support::open_raster(arguments.source, support::how_it_was_read(arguments.read, held.raster.metadata));
    if (source.shape != info.shape)
        throw support::Failure(arguments.source, "it is " + to_string(source.shape) + ", but " + arguments.input +
                                                     " holds " + to_string(info.shape));
    Comparison comparison = compare_rasters(source, held, arguments.diff);
    if (support::holds_heights(info.codec)) put_in_height_units(heights.range, source.metadata, comparison.difference);
    arguments.json ? print_json(as_json(held, comparison)) : print_comparison(held, comparison);
    // The figures are the result, so the run fails without them, and must then leave the old picture.
    support::flush_standard_output();
    if (comparison.picture) support::commit_png(arguments.diff, std::move(*comparison.picture));
}

}  // namespace cli
