// Codebook collections: making one, and adding to one.
#include "encode.hpp"
#include "file_lock.hpp"
#include "progress_bar.hpp"
#include "support/failure.hpp"
#include "support/stored/tiled_raster.hpp"

namespace cli {
namespace {

using furl::codebook::Collection;
using support::must;

support::ReadOptions as_imagery(support::ReadOptions read) {
    read.fit = support::Fit::imagery;
    read.check_shape = furl::codebook::check_image_shape;
    return read;
}

/// Reads every input a first time, so that no more than one is ever in memory.
void prepare(const EncodeArguments& arguments, Collection& collection) {
    furl::codebook::Survey survey = start_survey(arguments, collection.options);
    for (const std::string& input : arguments.inputs) {
        const support::Source source = support::read_source(input, as_imagery(arguments.read));
        must(survey.observe(source.grid.view(), furl::file_overhead({{{support::stem_of(input), {}, source.metadata}}}),
                            support::no_data_of(source.metadata)),
             input);
    }
    ProgressBar bar;
    collection.options.execution = bar.execution(arguments.threads);
    must(collection.prepare(survey));
}

void add_inputs(Collection& collection, const support::ReadOptions& read, int threads, Output& output) {
    const std::optional<furl::ColorSpace> asked = collection.options.color_space;
    output.encode_inputs(
        as_imagery(read), threads,
        [&](const furl::NamedBlob& named, const support::Source& source, const furl::Execution& execution) {
            collection.options.execution = execution;
            collection.options.no_data = support::no_data_of(source.metadata);
            collection.options.color_space = asked ? asked : support::color_space_of(source.metadata);
            return collection.add(named.name, source.grid.view(), named.metadata);
        });
    collection.options.color_space = asked;
    for (const furl::NamedBlob& codebook : collection.public_codebooks()) output.add(codebook, 0);
}

}  // namespace

furl::codebook::Survey start_survey(const EncodeArguments& arguments, const furl::codebook::Options& options) {
    furl::codebook::Survey survey(options, arguments.categories);
    for (const std::string& example : arguments.examples) {
        support::refuse_to_overwrite(example, arguments.output);
        support::must(survey.add_example(support::read_source(example, arguments.read).grid.view()), example);
    }
    return survey;
}

void encode_collection(const EncodeArguments& arguments, Output& output) {
    Collection collection(support::codebook_options(arguments.settings));
    if (arguments.inputs.size() > 1 || !arguments.examples.empty())
        output.timed([&] { prepare(arguments, collection); });
    add_inputs(collection, arguments.read, arguments.threads, output);
    output.finish(collection.metadata());
}

void add(const AddArguments& arguments) {
    const support::Path path = arguments.collection;
    const FileLock lock(path);
    const auto file = must(furl::FileReader::open(path), path);
    if (support::is_tiled(file))
        throw support::Failure(path, "it holds the tiles of one image, and cannot be added to");
    const auto written = last_write_time(path);
    Collection collection = must(Collection::open(file), path);
    for (const std::string& name : support::blob_names(arguments.inputs)) {
        if (file.find(name) != nullptr) throw support::Failure(path, "it already has an image named \"" + name + "\"");
    }
    const auto& entries = file.directory().entries;
    Output output(path, arguments.inputs,
                  std::any_of(entries.begin(), entries.end(), [](const auto& entry) { return entry.deflated; }));
    for (const furl::DirectoryEntry* image : support::images_in(file.directory())) {
        const furl::NamedBlob named{image->name, must(file.read(*image), path), image->metadata};
        output.add(named, must(furl::inspect(named.blob.words()), path).shape.texels());
    }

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
