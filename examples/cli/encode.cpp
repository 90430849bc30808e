#include "encode.hpp"

#include "hidden_colors.hpp"

namespace cli {

using support::must;

furl::Codec codec_named(const std::string& name, bool resident) {
    for (const support::CodecRow& row : support::codecs()) {
        if (to_string(row.codec) == name)
            return resident && row.codec == furl::Codec::height ? furl::Codec::height_resident : row.codec;
    }
    throw support::Failure("there is no codec named " + name);
}

furl::Result<furl::NamedBlob> encode_named(furl::Codec codec, furl::Settings settings, furl::NamedBlob named,
                                           const furl::AnyView& grid, const furl::Metadata& metadata,
                                           const furl::Execution& execution) {
    // Each blob pays for a whole directory, which is at least its share of the real one.
    if (support::takes_setting(codec, "overhead_bytes")) settings["overhead_bytes"] = furl::file_overhead({{named}});
    auto blob = support::encode_source(codec, grid, settings, metadata, execution);
    if (!blob) return blob.error();
    named.blob = std::move(*blob);
    return named;
}

void encode(EncodeArguments arguments) {
    Output output(arguments.output, arguments.inputs, arguments.deflate);
    if (arguments.tile > 0) return encode_tiles(arguments, output);
    if (arguments.codec == furl::Codec::codebook) return encode_collection(arguments, output);
    const furl::File earlier =
        arguments.codebook.empty() ? furl::File() : must(furl::load(arguments.codebook), arguments.codebook);
    if (!earlier.blobs.empty()) {
        support::note_read(arguments.codebook);
        const furl::Words words = earlier.blobs[0].blob.words();
        if (const furl::Codec codec = must(furl::inspect(words), arguments.codebook).codec; codec != furl::Codec::vq)
            throw support::Failure(arguments.codebook, "the blob holds " + to_string(codec) + ", not vq");
        arguments.settings["codebook_of"] = words;
    }
    auto input = arguments.inputs.begin();
    output.encode_inputs(arguments.read, arguments.threads,
                         [&](furl::NamedBlob named, const support::Source& source, const furl::Execution& execution) {
                             auto encoded = encode_named(arguments.codec, arguments.settings, std::move(named),
                                                         source.grid.view(), source.metadata, execution);
                             DroppedColors dropped;
                             if (encoded) dropped.add(arguments, source.grid.view(), source.metadata);
                             dropped.warn_if_many(*input++);
                             return encoded;
                         });
    output.finish();
}

}  // namespace cli
