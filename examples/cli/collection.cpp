#include "collection.hpp"

#include "progress_bar.hpp"
#include "support/failure.hpp"
#include "support/furl.hpp"

namespace cli {
namespace {

using furl::codebook::Collection;
using support::must;

furl::codebook::Options codebook_options(const EncodeArguments& arguments) {
    const std::vector<int>& block = arguments.block;
    if (!block.empty() && (block.size() > 2 || block.front() != block.back() || (block[0] != 8 && block[0] != 16)))
        throw UsageError("--block takes 8 or 16 for codebook");
    return {.bpp = arguments.bpp,
            .block = block.empty() ? 0 : block[0],
            .error_map = !arguments.no_error_map,
            .affine = !arguments.no_affine,
            .exhaustive = arguments.exhaustive,
            .mips = arguments.mips,
            .color_space = arguments.color_space};
}

/// Reads every input a first time, so that no more than one is ever in memory.
void prepare(const EncodeArguments& arguments, Collection& collection) {
    furl::codebook::Survey survey(collection.options, arguments.categories);
    for (const std::string& example : arguments.examples) {
        support::refuse_to_overwrite(example, arguments.output);
        must(survey.add_example(support::read_source(example, arguments.read).grid.view()), example);
    }
    for (const std::string& input : arguments.inputs)
        must(survey.observe(support::read_source(input, arguments.read).grid.view()), input);
    ProgressBar bar;
    collection.options.execution = bar.execution(arguments.threads);
    must(collection.prepare(survey));
}

void add_inputs(Collection& collection, const support::ReadOptions& read, int threads, Output& output) {
    output.encode_inputs(
        read, threads,
        [&](const furl::NamedBlob& named, const support::Source& source, const furl::Execution& execution) {
            collection.options.execution = execution;
            return collection.add(named.name, source.grid.view(), named.metadata);
        });
    for (const furl::NamedBlob& codebook : collection.public_codebooks()) output.add(codebook);
}

}  // namespace

void encode_collection(const EncodeArguments& arguments, Output& output) {
    Collection collection(codebook_options(arguments));
    if (arguments.inputs.size() > 1 || !arguments.examples.empty())
        output.timed([&] { prepare(arguments, collection); });
    add_inputs(collection, arguments.read, arguments.threads, output);
    output.finish(collection.metadata());
}

void add(const AddArguments& arguments) {
    const support::Path path = arguments.collection;
    const auto file = must(furl::FileReader::open(path), path);
    const auto written = last_write_time(path);
    Collection collection = must(Collection::open(file), path);
    for (const std::string& input : arguments.inputs) {
        if (file.find(support::stem_of(input)) != nullptr)
            throw support::Failure(path, "it already has an image named \"" + support::stem_of(input) + "\"");
    }
    const auto& entries = file.directory().entries;
    Output output(path, arguments.inputs,
                  std::any_of(entries.begin(), entries.end(), [](const auto& entry) { return entry.deflated; }));
    for (const furl::DirectoryEntry* image : support::images_in(file.directory()))
        output.add({image->name, must(file.read(*image), path), image->metadata});

    const double usual_bpp = collection.options.bpp;
    if (arguments.bpp > 0) collection.options.bpp = arguments.bpp;
    add_inputs(collection, arguments.read, arguments.threads, output);
    collection.options.bpp = usual_bpp;

    if (last_write_time(path) != written)
        throw support::Failure(path, "another program changed it meanwhile, so nothing was added");
    furl::Metadata metadata = collection.metadata();
    for (const auto& [key, value] : file.directory().metadata) {
        if (!key.starts_with("codebook_")) metadata[key] = value;
    }
    output.finish(metadata);
}

}  // namespace cli
