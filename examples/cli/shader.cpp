#include <iostream>

#include <furl/furl.hpp>
#include "commands.hpp"

namespace cli {
namespace {

using support::must;

/// Calls `use` with the name and the words of each image that the arguments pick, once it has passed its checks.
void for_each_image(const ShaderArguments& arguments, const std::function<void(const std::string&, furl::Words)>& use) {
    for (const std::string& path : arguments.files) {
        const auto file = must(furl::FileReader::open(support::Path(path)), path);
        auto entries = support::images_in(file.directory());
        if (arguments.image || entries.empty())
            entries = {&support::choose_entry(path, file.directory(), arguments.image)};
        for (const furl::DirectoryEntry* entry : entries) {
            const support::Stored stored = support::read_whole(path, file, *entry);
            const std::string name = file.directory().entries.size() > 1 ? path + ", " + entry->name : path;
            if (must(furl::validate(stored.blob.words(), stored.public_codebook.words()), name).codec ==
                furl::Codec::public_codebook)
                throw support::Failure(name, "no shader reads a public codebook on its own");
            use(name, stored.blob.words());
        }
    }
}

void check_text(const ShaderArguments& arguments) {
    const std::vector<std::byte> bytes = support::read_bytes(arguments.check);
    const std::string_view text = support::as_text(bytes);
    std::size_t count = 0;
    for_each_image(arguments, [&](const std::string& name, furl::Words words) {
        must(furl::check_shader(text, words), name);
        ++count;
    });
    std::cout << support::printable(arguments.check) << " reads "
              << (count == 1 ? "the blob" : "all " + std::to_string(count) + " blobs") << '\n';
}

}  // namespace

std::map<std::string, furl::Codec> shader_codecs() {
    std::map<std::string, furl::Codec> named{{to_string(furl::Codec::public_codebook), furl::Codec::codebook}};
    for (const support::CodecRow& row : support::codecs()) named[to_string(row.codec)] = row.codec;
    // No shader samples a stream, so its name gives the text of the resident form.
    named[to_string(furl::Codec::height)] = furl::Codec::height_resident;
    return named;
}

void shader(const ShaderArguments& arguments) {
    if (arguments.codecs.empty() && arguments.files.empty())
        throw UsageError("name the codecs to decode, or a .furl file with --for (see --help)");
    if (!arguments.check.empty()) return check_text(arguments);

    furl::ShaderText shader;
    for (const std::string& codec : arguments.codecs) shader.add_general(shader_codecs().at(codec));
    for_each_image(arguments, [&](const std::string& name, furl::Words words) { must(shader.add(words), name); });
    std::cout << shader.text();
}

}  // namespace cli
