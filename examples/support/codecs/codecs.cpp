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

furl::Result<Encoded> alone(furl::Result<furl::Blob> blob) {
    if (!blob) return blob.error();
    return Encoded{{std::move(*blob)}};
}

}  // namespace support
