// furl-bench [SECTION...]: Furl beside its peers on the corpus, as Markdown.
#include <iostream>
#include <set>

#include "measure.hpp"
#include "support/corpus.hpp"

int main(int argc, char** argv) try {
    const std::vector<std::pair<std::string, void (*)()>> sections{{"rle", bench::rle_on_cpu},
                                                                   {"rle-shaders", bench::rle_in_shaders},
                                                                   {"height", bench::height_on_cpu},
                                                                   {"volumes", bench::volumes},
                                                                   {"codebook", bench::codebooks},
                                                                   {"lightfield", bench::light_fields},
                                                                   {"paging", bench::paging},
                                                                   {"compile", bench::shader_compilation},
                                                                   {"instructions", bench::shader_instructions},
                                                                   {"plot", bench::size_against_quality}};
    const std::set<std::string> wanted(argv + 1, argv + argc);
    for (const std::string& name : wanted) {
        if (std::any_of(sections.begin(), sections.end(), [&](const auto& section) { return section.first == name; }))
            continue;
        std::cerr << "furl-bench: the sections are";
        for (const auto& section : sections) std::cerr << ' ' << section.first;
        std::cerr << ", not " << name << '\n';
        return 2;
    }
    if (test::corpus().empty()) return 0;
    for (const auto& [name, run] : sections) {
        if (wanted.empty() || wanted.contains(name)) run();
    }
    return 0;
} catch (const std::exception& error) {
    std::cerr << "furl-bench: " << error.what() << '\n';
    return 1;
}
