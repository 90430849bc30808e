#include "encode.hpp"

#include "codecs.hpp"

namespace cli {

void encode(const EncodeArguments& arguments) {
    Output output(arguments.output, arguments.inputs, arguments.deflate);
    if (arguments.tile > 0) return encode_tiles(arguments, output);
    if (arguments.codec == "codebook") return encode_collection(arguments, output);
    output.encode_inputs(arguments.read, arguments.threads,
                         [&](furl::NamedBlob named, const support::Source& source, const furl::Execution& execution) {
                             if (may_blur_voids(arguments)) warn_of_lost_voids(named.name, source.metadata);
                             return encode_named(arguments, std::move(named), source.grid.view(), source.metadata,
                                                 execution);
                         });
    output.finish();
}

}  // namespace cli
