#include "codecs.hpp"

#include "support/failure.hpp"

namespace support {

const std::vector<CodecRow>& codecs() {
    static const std::vector<CodecRow> table{
        rle_row(),           adaptive_row(),        vq_row(), codebook_row(), lightfield_row(),
        height_stream_row(), height_resident_row(),
    };
    return table;
}

const CodecRow& codec_row(furl::Codec codec) {
    for (const CodecRow& row : codecs()) {
        if (row.codec == codec) return row;
    }
    throw Failure("a blob of " + to_string(codec) + " is no picture of its own");
}

void CodecTextures::bind(const Program& program, const std::string& name, int first_unit) const {
    program.bind((name + "_words").c_str(), first_unit, words);
    program.bind((name + "_second").c_str(), first_unit + 1, second.name() != 0 ? second : words);
}

furl::Result<CodecTextures> upload_words(const furl::gl::Device& device, furl::Words words,
                                         furl::Words public_codebook) {
    auto first = furl::gl::upload(device, words);
    if (!first) return first.error();
    auto second = public_codebook.empty() ? furl::gl::Texture() : furl::gl::upload(device, public_codebook);
    if (!second) return second.error();
    return CodecTextures{std::move(*first), std::move(*second)};
}

std::string fill_in(std::string_view pattern, const std::string& name, int dimensions) {
    std::string text;
    for (const char letter : pattern)
        text += letter == '@' ? name : (letter == '$' ? std::to_string(dimensions) : std::string(1, letter));
    return text + "\n";
}

bool takes_setting(furl::Codec codec, const std::string& name) {
    return std::ranges::count(furl::setting_names(codec), name) > 0;
}

furl::ColorSpace color_space_named(const std::string& name) {
    using enum furl::ColorSpace;
    return name == to_string(srgb) ? srgb : (name == to_string(linear) ? linear : data);
}

furl::Settings settings_for(furl::Codec codec, furl::Settings asked, const furl::Metadata& source,
                            furl::TexelFormat format) {
    const auto offer = [&](const std::string& name, const furl::Setting& value) {
        if (takes_setting(codec, name)) asked.emplace(name, value);
    };
    if (const auto space = color_space_of(source)) offer("color_space", to_string(*space));
    if (const auto marker = no_data_of(source))
        offer("no_data", std::vector<double>(&marker->channels.x, &marker->channels.x + format.channels));
    offer("max_value", max_value_of(source, format));
    for (auto& [name, setting] : asked) {
        if (!holds_heights(codec) || name.find("max_error") == std::string::npos) continue;
        for (double& bound : setting.numbers) bound = stored_bound(bound, source);
    }
    return asked;
}

furl::Result<furl::Settings> checked_settings(furl::Codec codec, const furl::Settings& asked,
                                              const furl::Metadata& source, furl::TexelFormat format) {
    if (holds_heights(codec) && format.channels > 1)
        return furl::Error{
            furl::ErrorCode::invalid_argument,
            format.channels >= 3
                ? "it is a colour image: if its colours encode heights, say how with --input-encoding"
                : "it has a second channel: make its voids a value with gdalwarp -dstnodata, or drop it with "
                  "gdal_translate -b 1"};
    if (no_data_of(source) && !takes_setting(codec, "no_data"))
        return furl::Error{furl::ErrorCode::unsupported,
                           to_string(codec) + " cannot keep a no-data value: use alpha, or adaptive"};
    if (const auto empty = asked.find("empty_value"); empty != asked.end() && empty->second.numbers.size() > 1 &&
                                                      std::ssize(empty->second.numbers) != format.channels)
        throw UsageError("--empty takes one value, or one for each channel");
    return settings_for(codec, asked, source, format);
}

furl::Result<furl::Blob> encode_source(furl::Codec codec, const furl::AnyView& grid, const furl::Settings& asked,
                                       const furl::Metadata& source, const furl::Execution& execution) {
    const auto settings = checked_settings(codec, asked, source, grid.shape.format);
    return settings ? furl::encode(codec, grid, *settings, execution) : settings.error();
}

bool drops_hidden(furl::Codec codec, const furl::Settings& settings, int channels) {
    const auto drops = furl::detail::with_row<bool>(codec, [&]<class Row>(Row /*row*/) {
        if constexpr (requires { &Row::losses_of; }) {
            const auto options = furl::detail::options_from<Row>(settings, channels);
            return options && Row::losses_of(*options).finest == furl::detail::Loss::unbounded;
        }
        return false;
    });
    return drops && *drops;
}

furl::codebook::Options codebook_options(const furl::Settings& settings, int channels) {
    return must(furl::detail::options_from<furl::codebook::detail::Row>(settings, channels));
}

}  // namespace support
