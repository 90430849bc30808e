// furl-sample KIND OUTPUT: writes one of the generated samples to a file.
#include <iostream>
#include <string>

#include "support/samples.hpp"
#include "support/source.hpp"

int main(int argc, char** argv) try {
    const std::string kind = argc == 3 ? argv[1] : "";
    if (kind != "map" && kind != "terrain") {
        std::cerr << "usage: furl-sample map|terrain OUTPUT\n";
        return 2;
    }
    support::write_grid(argv[2],
                        {kind == "map" ? support::sample_map({1536, 1024}) : support::sample_terrain({1025, 1025})});
    return 0;
} catch (const std::exception& error) {
    std::cerr << "furl-sample: " << error.what() << '\n';
    return 1;
}
