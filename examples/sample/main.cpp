// furl-sample KIND OUTPUT: writes one of the generated samples to a file.
#include <iostream>
#include <map>
#include <string>

#include "support/samples.hpp"
#include "support/source.hpp"

int main(int argc, char** argv) try {
    const std::map<std::string, furl::AnyGrid (*)()> samples{{"map",
                                                              [] {
                                                                  return support::sample_map({1536, 1024});
                                                              }},
                                                             {"imagery",
                                                              [] {
                                                                  return support::sample_imagery({1024, 1024});
                                                              }},
                                                             {"terrain",
                                                              [] {
                                                                  return support::sample_terrain({1025, 1025});
                                                              }},
                                                             {"volume", [] { return support::sample_volume(128); }},
                                                             {"light-field", [] {
                                                                  return support::sample_light_field({256, 256, 5, 5});
                                                              }}};
    if (argc != 3 || !samples.contains(argv[1])) {
        std::cerr << "usage: furl-sample map|imagery|terrain|volume|light-field OUTPUT\n";
        return 2;
    }
    support::write_grid(argv[2], {samples.at(argv[1])()});
    return 0;
} catch (const std::exception& error) {
    std::cerr << "furl-sample: " << error.what() << '\n';
    return 1;
}
