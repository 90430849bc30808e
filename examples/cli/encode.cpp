#include "encode.hpp"

#include "hidden_colors.hpp"

namespace cli {

const support::CodecRow& EncodeArguments::row() const {
    for (const std::string& command : {resident ? codec + " --resident" : codec, codec}) {
        for (const support::CodecRow& known : support::codecs()) {
            if (known.command == command) return known;
        }
    }
    throw support::Failure("there is no codec named " + codec);
}

furl::Result<furl::NamedBlob> encode_named(const EncodeArguments& arguments, furl::NamedBlob named,
                                           const furl::AnyView& grid, const furl::Metadata& metadata,
                                           const furl::Execution& execution) {
    // Each blob pays for a whole directory, which is at least its share of the real one.
    auto encoded = arguments.row().encode({grid, metadata, arguments, furl::file_overhead({{named}}), execution});
    if (!encoded) return encoded.error();
    named.blob = std::move(encoded->stored.blob);
    return named;
}

void encode(const EncodeArguments& arguments) {
    Output output(arguments.output, arguments.inputs, arguments.deflate);
    if (arguments.tile > 0) return encode_tiles(arguments, output);
    if (arguments.codec == "codebook") return encode_collection(arguments, output);
    auto input = arguments.inputs.begin();
    output.encode_inputs(arguments.read, arguments.threads,
                         [&](furl::NamedBlob named, const support::Source& source, const furl::Execution& execution) {
                             auto encoded = encode_named(arguments, std::move(named), source.grid.view(),
                                                         source.metadata, execution);
                             DroppedColors dropped;
                             if (encoded) dropped.add(arguments, source.grid.view(), source.metadata);
                             dropped.warn_if_many(*input++);
                             return encoded;
                         });
    output.finish();
}

}  // namespace cli
