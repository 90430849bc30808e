#include "output.hpp"

#include <iostream>

#include "figures.hpp"
#include "progress_bar.hpp"
#include "support/codecs/codecs.hpp"
#include "support/formats/formats.hpp"
#include "support/program.hpp"
#include "support/text.hpp"

namespace cli {

using support::must;

const support::Path& checked_output(const support::Path& path, const std::vector<std::string>& inputs) {
    if (path.empty()) throw support::UsageError("--output is empty: name a file");
    if (path == "-")
        throw support::UsageError(
            "a .furl file cannot go to standard output, since its directory is written last: name a file");
    for (const std::string& input : inputs) support::refuse_to_overwrite(input, path);
    // As after `-o *.png`, with the output's name forgotten.
    if (support::extension_of(path) != ".furl" && is_regular_file(path) && file_size(path) > 0 &&
        !furl::FileReader::open(path))
        throw support::Failure(path, "it exists and is no .furl file, so it is not replaced");
    const auto is_named_so = [&](const support::Format& format) {
        return std::ranges::count(format.extensions, support::extension_of(path)) > 0;
    };
    if (std::ranges::any_of(support::formats(), is_named_so))
        support::warn(path, "this will be a .furl file despite its extension, and furl decode makes a picture of it");
    return path;
}

void sum_up(const support::Path& path, const Summary& summary) {
    std::cout << support::printable(path.string()) << ": ";
    if (summary.texels == 0) {
        std::cout << file_size(path) << " bytes\n";
    } else {
        std::cout << size_text(file_size(path), summary.texels, summary.plain_bytes) << "; encoded in "
                  << speed_text(summary.seconds, summary.encoded_texels) << '\n';
    }
    constexpr std::size_t mostly_headers = 1024;  // no flag would help a smaller source
    if (summary.plain_bytes >= mostly_headers && file_size(path) > summary.plain_bytes)
        std::cerr << "hint: the result is larger than the uncompressed input; "
                  << support::codec_row(summary.codec).advice << '\n';
}

Output::Output(const support::Path& path, const std::vector<std::string>& inputs, bool deflate)
    : path_(checked_output(path, inputs)),
      inputs_(inputs),
      names_(support::blob_names(inputs)),
      writer_(support::create_output<furl::FileWriter>(path, furl::SaveOptions{deflate})) {}

void Output::encode_inputs(const support::ReadOptions& read, int threads, const Encode& encode) {
    ProgressBar bar;
    for (std::size_t i = 0; i < inputs_.size(); ++i) {
        support::Source source = support::read_source(inputs_[i], read);
        support::note_how_it_was_read(read, source.metadata);
        furl::NamedBlob named{names_[i], {}, source.metadata};
        timed([&] { named = must(encode(named, source, bar.execution(threads, i, inputs_.size())), inputs_[i]); });
        if (inputs_.size() == 1) expect({{}, {{named.name, named.metadata}}});
        summary_.encoded_texels += source.grid.shape().texels();
        add(named, source.grid.shape().texels());
    }
}

void Output::timed(const std::function<void()>& work) {
    const support::Stopwatch stopwatch;
    const std::size_t before = summary_.texels;
    work();
    summary_.seconds += stopwatch.seconds();
    summary_.encoded_texels += summary_.texels - before;
}

void Output::add(const furl::NamedBlob& named, std::size_t texels) {
    must(writer_.add(named), path_);
    summary_.texels += texels;
    const furl::BlobInfo info = must(furl::inspect(named.blob.words()));
    summary_.plain_bytes += texels * info.shape.format.bytes();
    if (texels > 0) summary_.codec = info.codec;
}

void Output::finish(const furl::Metadata& metadata) {
    support::refuse_to_replace_read(path_);
    support::put_in_place(writer_.commit(metadata));
    sum_up(path_, summary_);
}

}  // namespace cli
