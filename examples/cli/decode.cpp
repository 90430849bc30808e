#include <iostream>

#include "commands.hpp"
#include "common.hpp"
#include "progress_bar.hpp"
#include "support/failure.hpp"
#include "support/furl.hpp"
#include "support/gl_context.hpp"
#include "support/gpu_decode.hpp"
#include "support/source.hpp"
#include "support/text.hpp"

namespace cli {

using support::must;

void decode(const DecodeArguments& arguments) {
    refuse_to_overwrite(arguments.input, arguments.output);
    const auto file = must(furl::FileReader::open(support::Path(arguments.input)), arguments.input);
    const furl::DirectoryEntry& entry = choose_entry(arguments.input, file.directory(), arguments.image);
    const furl::Blob blob = must(file.read(entry), arguments.input);
    must(furl::validate(blob.words()), arguments.input);
    const std::string device = arguments.gpu ? support::gl_description() : "the CPU";

    const support::Stopwatch stopwatch;
    const support::Source decoded{
        arguments.gpu ? support::gpu_decode(blob.words(), arguments.level)
                      : must(furl::decode(blob.words(), arguments.level, ProgressBar().execution(arguments.threads)),
                             arguments.input),
        entry.metadata};
    const double seconds = stopwatch.seconds();

    support::write_grid(arguments.output, decoded);
    std::cout << support::printable(arguments.output) << ": " << to_string(decoded.grid.shape()) << "; decoded in "
              << speed_text(seconds, decoded.grid.shape().texels()) << ", on " << device << '\n';
}

}  // namespace cli
