#include <cstdio>
#include <furl/furl.hpp>
#include <furl/gl.hpp>

int levels_of(furl::Words words);

namespace {

constexpr int grid_side = 100;
constexpr std::uint32_t nan_bits = 0x7FC00123;
constexpr std::size_t nan_index = 777;

bool expect(bool holds, const char* what) {
    if (!holds) std::printf("FAILED: %s\n", what);
    return holds;
}

std::vector<float> awkward_heights() {
    std::vector<float> heights(std::size_t{grid_side} * grid_side);
    for (std::size_t i = 0; i < heights.size(); ++i) heights[i] = 8000 + static_cast<float>(i + i * i % 4001) / 2048;
    std::memcpy(&heights[nan_index], &nan_bits, sizeof nan_bits);
    return heights;
}

bool within(const std::vector<float>& source, const std::vector<float>& decoded, double bound) {
    for (std::size_t i = 0; i < source.size(); ++i) {
        if (i != nan_index && std::abs(double{source[i]} - double{decoded[i]}) > bound) return false;
    }
    return std::bit_cast<std::uint32_t>(decoded[nan_index]) == nan_bits;
}

bool rle_works() {
    const std::vector<float> heights = awkward_heights();
    const furl::GridView<const float, 2> grid{heights.data(), {grid_side, grid_side}};
    bool good = expect(!furl::rle::encode(grid, {.max_error = std::bit_cast<double>(~std::uint64_t{0})}),
                       "a NaN bound is refused");
    for (const double bound : {0.0, 0.1}) {
        const auto blob = furl::rle::encode(grid, {.max_error = bound, .mips = true});
        std::vector<float> decoded(heights.size());
        good &= expect(
            blob &&
                furl::rle::Reader<float, 2>::open(blob->words())->decode(0, {decoded.data(), {grid_side, grid_side}}) &&
                within(heights, decoded, bound) && levels_of(blob->words()) == 7,
            "rle keeps its bound");
    }
    return good;
}

bool height_works() {
    namespace height = furl::height;
    const std::vector<float> heights = awkward_heights();
    const furl::GridView<const float, 2> grid{heights.data(), {grid_side, grid_side}};
    bool good = true;
    for (const double bound : {0.0, 1e-4, 0.1, 3.0}) {
        std::vector<float> decoded(heights.size());
        const auto stream = height::encode(grid, {.max_error = bound, .shared_edges = true});
        good &= expect(
            stream &&
                height::Reader<float>::open(stream->words())->decode(0, {decoded.data(), {grid_side, grid_side}}) &&
                within(heights, decoded, bound),
            "a height stream keeps its bound");
        const auto resident = height::resident::encode(grid, {.max_error = bound});
        good &= expect(resident &&
                           height::resident::Reader<float>::open(resident->words())
                               ->decode(0, {decoded.data(), {grid_side, grid_side}}) &&
                           within(heights, decoded, bound),
                       "resident heights keep their bound");
    }
    return good;
}

}  // namespace

int main() {
    return rle_works() && height_works() ? 0 : 1;
}
