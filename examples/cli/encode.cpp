#include <iostream>

#include "commands.hpp"
#include "common.hpp"
#include "progress_bar.hpp"
#include "support/failure.hpp"
#include "support/furl.hpp"
#include "support/source.hpp"
#include "support/text.hpp"

namespace cli {
namespace {

using support::must;

furl::Result<furl::Blob> encode_one(const EncodeArguments& arguments, const support::Source& source,
                                    std::size_t overhead_bytes, const furl::Execution& execution) {
    return furl::rle::encode(source.grid.view(), {.colors = arguments.colors,
                                                  .max_error = arguments.max_error,
                                                  .bpp = arguments.bpp,
                                                  .overhead_bytes = overhead_bytes,
                                                  .mips = arguments.mips,
                                                  .color_space = arguments.color_space,
                                                  .execution = execution});
}

}  // namespace

void encode(const EncodeArguments& arguments) {
    furl::File file;
    std::size_t texels = 0;
    std::size_t plain_bytes = 0;
    double seconds = 0;
    {
        ProgressBar bar;
        for (const std::string& input : arguments.inputs) {
            refuse_to_overwrite(input, arguments.output);
            const support::Source source = support::read_source(input);
            furl::NamedBlob named{stem_of(input), {}, source.metadata};
            // Each input pays for a whole directory, which is at least its share of the real one.
            const std::size_t overhead = furl::file_overhead({{named}});
            const support::Stopwatch stopwatch;
            named.blob = must(encode_one(arguments, source, overhead,
                                         bar.execution(arguments.threads, file.blobs.size(), arguments.inputs.size())),
                              input);
            seconds += stopwatch.seconds();
            texels += source.grid.shape().texels();
            plain_bytes += source.grid.shape().bytes();
            file.blobs.push_back(std::move(named));
        }
    }
    must(furl::save(arguments.output, file, {.deflate = arguments.deflate}));
    std::cout << support::printable(arguments.output) << ": "
              << size_text(std::filesystem::file_size(arguments.output), texels, plain_bytes) << "; encoded in "
              << speed_text(seconds, texels) << '\n';
}

}  // namespace cli
