#include "commands.hpp"
#include "figures.hpp"
#include "json.hpp"
#include "support/failure.hpp"
#include "support/furl.hpp"
#include "support/image_file.hpp"
#include "support/source.hpp"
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
        furl::detail::load_scalars(shape.format.scalar, source.row(row), expected.size(), expected.data());
        furl::detail::load_scalars(shape.format.scalar, decoded.row(row), actual.size(), actual.data());
        std::byte* greys = picture.mutable_view().row(row % shape.extent.y);
        for (std::size_t i = 0; i < expected.size(); ++i) {
            const double error = std::abs(expected[i] - actual[i]);
            std::byte& grey = greys[i / shape.format.channels];
            if (error > 0) grey = std::max(grey, std::byte{furl::detail::saturate<std::uint8_t>(255 * error / white)});
        }
    }
    return picture;
}

/// Errors in the units of the bound, and a PSNR against the relief rather than against the sample type.
void put_in_height_units(const furl::height::Info& info, const support::Source& source, furl::Difference& difference) {
    const double scale = std::abs(source.number("scale").value_or(1));
    difference.max_error *= scale;
    difference.mean_squared_error[0] *= scale * scale;
    difference.peak = scale * (info.highest > info.lowest ? info.highest - info.lowest : 1);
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

}  // namespace

void compare(const CompareArguments& arguments) {
    const auto file = must(furl::FileReader::open(support::Path(arguments.input)), arguments.input);
    const furl::DirectoryEntry& entry =
        support::choose_entry(arguments.input, file.directory(), arguments.image, support::stem_of(arguments.source));
    const support::Stored stored = support::read_whole(arguments.input, file, entry);
    const furl::Blob& blob = stored.blob;
    const furl::BlobInfo info = must(furl::inspect(blob.words()), arguments.input);
    const support::Source source =
        support::read_source(arguments.source, support::how_it_was_read(arguments.read, entry.metadata));
    if (source.grid.shape() != info.shape) {
        throw support::Failure(arguments.source, "it is " + to_string(source.grid.shape()) + ", but " +
                                                     arguments.input + " holds " + to_string(info.shape));
    }
    const furl::AnyGrid decoded =
        must(furl::decode(blob.words(), 0, {}, stored.public_codebook.words()), arguments.input);
    furl::Difference difference = must(furl::compare(source.grid.view(), decoded.view()));
    if (!arguments.diff.empty()) {
        for (const std::string& input : {arguments.source, arguments.input})
            support::refuse_to_overwrite(input, arguments.diff);
        support::write_png(arguments.diff, draw_difference(source.grid.view(), decoded.view(), difference.max_error));
    }

    if (const auto heights = support::height_info(blob.words())) put_in_height_units(*heights, source, difference);

    // Other codecs' PSNR leaves alpha out, and a constant alpha would flatter ours.
    const bool alpha = furl::detail::has_alpha(info.shape.format, info.color_space);
    const int colors = info.shape.format.channels - (alpha ? 1 : 0);
    const std::uint64_t bytes = share_of_file(file, entry);
    if (arguments.json) {
        return print_json({{"name", entry.name},
                           {"bytes", bytes},
                           {"bpp", bits_per_texel(bytes, info.shape.texels())},
                           {"lossless", source.grid == decoded},
                           {"max_error", difference.max_error},
                           {"rms_error", difference.rms_error(colors)},
                           {"psnr", difference.psnr(colors)},
                           {"psnr_all_channels", difference.psnr()},
                           {"non_finite_mismatches", difference.non_finite_mismatches}});
    }
    std::cout << support::printable(entry.name) << ": " << size_text(bytes, info.shape.texels(), info.shape.bytes())
              << "; PSNR " << psnr_text(difference.psnr(colors));
    if (alpha) std::cout << " (with alpha, " << psnr_text(difference.psnr()) << ")";
    std::cout << ", largest error " << difference.max_error << (source.grid == decoded ? ", lossless" : "");
    if (difference.non_finite_mismatches > 0)
        std::cout << ", " << difference.non_finite_mismatches << " NaNs or infinities differ";
    std::cout << '\n';
}

}  // namespace cli
