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

namespace {

/// Fills in the blob, with any codec but codebook. `metadata` is what the source says of its samples.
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

/// The first of an earlier file.
furl::Blob vq_blob_in(const support::Path& path) {
    support::note_read(path);
    const auto file = must(furl::FileReader::open(path), path);
    furl::Blob blob = must(file.read(file.directory().entries[0]), path);
    if (const furl::Codec codec = must(furl::inspect(blob.words()), path).codec; codec != furl::Codec::vq)
        throw support::Failure(path, "the blob holds " + to_string(codec) + ", not vq");
    return blob;
}

}  // namespace

void encode(EncodeArguments arguments) {
    const bool borrows = arguments.codec == furl::Codec::vq && !arguments.codebook.empty();
    const furl::Blob earlier = borrows ? vq_blob_in(arguments.codebook) : furl::Blob();
    if (borrows) arguments.settings["codebook_of"] = earlier.words();
    if (arguments.tile > 0) return encode_tiles(arguments);
    Output output(arguments.output, arguments.inputs, arguments.deflate);
    if (arguments.codec == furl::Codec::codebook) return encode_collection(arguments, output);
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
