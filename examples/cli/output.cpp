#include "output.hpp"

#include <iostream>

#include "figures.hpp"
#include "progress_bar.hpp"
#include "support/failure.hpp"
#include "support/text.hpp"

namespace cli {

using support::must;

Output::Output(const support::Path& path, const std::vector<std::string>& inputs, bool deflate)
    : path_(path), inputs_(inputs), writer_(must(furl::FileWriter::create(path, {.deflate = deflate}))) {
    std::set<std::string> names;
    for (const std::string& input : inputs) {
        support::refuse_to_overwrite(input, path);
        if (!names.insert(support::stem_of(input)).second)
            throw support::Failure("two inputs are both named \"" + support::stem_of(input) + "\"");
    }
}

void Output::encode_inputs(const support::ReadOptions& read, int threads, const Encode& encode) {
    ProgressBar bar;
    for (std::size_t i = 0; i < inputs_.size(); ++i) {
        support::Source source = support::read_source(inputs_[i], read);
        support::note_how_it_was_read(read, source.metadata);
        furl::NamedBlob named{support::stem_of(inputs_[i]), {}, source.metadata};
        timed([&] { named = must(encode(named, source, bar.execution(threads, i, inputs_.size())), inputs_[i]); });
        encoded_texels_ += source.grid.shape().texels();
        add(named);
    }
}

void Output::timed(const std::function<void()>& work) {
    const support::Stopwatch stopwatch;
    work();
    seconds_ += stopwatch.seconds();
}

void Output::add(const furl::NamedBlob& named) {
    must(writer_.add(named), path_);
    const furl::BlobInfo info = must(furl::inspect(named.blob.words()));
    if (info.codec == furl::Codec::public_codebook) return;
    texels_ += info.shape.texels();
    plain_bytes_ += info.shape.bytes();
}

void Output::finish(const furl::Metadata& metadata) {
    must(writer_.commit(metadata), path_);
    std::cout << support::printable(path_.string()) << ": " << size_text(file_size(path_), texels_, plain_bytes_)
              << "; encoded in " << speed_text(seconds_, encoded_texels_) << '\n';
}

}  // namespace cli
