// furl-sample KIND OUTPUT [SIDE]: writes one of the generated samples to a file.
#include <iostream>
#include <map>
#include <string>

#include "support/formats/raster_writer.hpp"
#include "support/positions.hpp"
#include "support/program.hpp"
#include "support/samples/samples.hpp"

namespace {

/// Mirror images of the sample, side by side, so that a square of any size is quick to make.
void write_repeated(const support::Path& path, const furl::AnyGrid& sample, int side) {
    const furl::Shape shape{sample.shape().format, 2, {side, side, 1, 1}};
    const std::size_t size = shape.format.bytes();
    const auto fold = [](int at, int period) { return at / period % 2 == 0 ? at % period : period - 1 - at % period; };
    furl::AnyGrid band({shape.format, 2, {side, sample.shape().extent.y, 1, 1}});
    const auto from = sample.view();
    const auto to = band.mutable_view();
    for (const glm::ivec4 at : support::Positions(band.shape().extent)) {
        std::memcpy(to.at(at), from.at({fold(at.x, from.shape.extent.x), at.y, 0, 0}), size);
    }
    const auto writer = support::create_raster(path, shape, {});
    for (int y = 0; y < side; ++y)
        writer->write({0, y}, support::part_of(band.view(), {{0, fold(y, band.shape().extent.y)}, {side, 1}}));
    writer->commit();
}

int write_sample(int argc, char** argv) {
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
    const int side = argc == 4 ? std::atoi(argv[3]) : 1;
    const furl::AnyGrid sample =
        argc >= 3 && argc <= 4 && samples.contains(argv[1]) ? samples.at(argv[1])() : furl::AnyGrid();
    if (sample.data() == nullptr || side < 1 || (argc == 4 && sample.shape().dimensions != 2)) {
        std::cerr << "usage: furl-sample map|imagery|terrain OUTPUT [SIDE], or furl-sample volume|light-field OUTPUT\n";
        return support::bad_usage;
    }
    argc == 4 ? write_repeated(argv[2], sample, side) : support::write_grid(argv[2], {sample});
    return 0;
}

}  // namespace

int main(int argc, char** argv) {
    return support::run_program("furl-sample", [&] { return write_sample(argc, argv); });
}
