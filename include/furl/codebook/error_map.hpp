// The error map: the paper's section 4.3, with a depth for each cell, and with the end colours in a table of classes.
#pragma once

#include "../core/fitting/budget_shares.hpp"
#include "../core/fitting/kmeans.hpp"
#include "lines.hpp"
#include "residuals.hpp"

namespace furl::codebook::detail {

/// What an error map takes before any codes.
struct ErrorMapFrame {
    std::size_t classes;  // for each depth
    std::size_t words;

    /// Classes repay up to about a sixteenth of the words that an image can spare.
    ErrorMapFrame(std::size_t cells, std::size_t spare_words, std::size_t most_classes = max_classes)
        : classes(std::min({std::max<std::size_t>(spare_words / 128, 2), cells, most_classes})),
          words(words_for(cells, classes)) {}

    static std::size_t words_for(std::size_t cells, std::size_t classes) {
        return std::size_t{2} * max_depth * classes + ceil_div(cells, group_cells) * group_words;
    }
};

struct ErrorMap {
    std::size_t classes = 0;
    std::vector<std::uint32_t> ends;
    std::vector<std::uint8_t> cell_classes;
    std::vector<std::uint32_t> codes;
};

/// Into `depth` pairs of words.
inline void pack_codes(const std::array<int, cell_texels>& codes, int depth, std::uint32_t* to) {
    std::array<std::uint32_t, 2 * max_depth + 1> words{};
    BitWriter writer(words.data());
    for (const int code : codes) writer.put(code, depth);
    std::copy_n(words.begin(), 2 * depth, to);
}

class ErrorMapEncoder {
public:
    /// `pairs` of words are there for the codes.
    ErrorMapEncoder(const std::vector<Residual>& residuals, std::size_t classes, std::size_t pairs, Workers& workers)
        : residuals_(residuals), pairs_(pairs), classes_(classes), workers_(workers), cells_(residuals.size()) {}

    ErrorMap encode() {
        for_each_cell([&](Cell& cell, const Colors<cell_texels>& colors) { fit_own_ends(cell, colors); });
        choose_depths();
        for (int depth = 1; depth <= max_depth; ++depth) cluster_ends(depth);
        for_each_cell([&](Cell& cell, const Colors<cell_texels>& colors) { choose_classes(cell, colors); });
        choose_depths();
        refit_ends();
        return write();
    }

private:
    static constexpr std::size_t tries = 4;
    static constexpr float untried = 1e30F;

    using Codes = std::array<int, cell_texels>;

    struct Cell {
        std::array<Ends, max_depth> wishes;  // the ends that it would have, were they free
        std::array<float, max_depth + 1> errors{};
        std::array<std::uint8_t, max_depth> shades{};
        int depth = 0;
    };

    /// One depth's classes, with a plane for each of their six numbers.
    using Table = std::array<Plane<max_classes + 1>, 6>;

    Ends ends_of(int depth, std::size_t shade) const {
        const Table& table = tables_[depth - 1];
        return {{table[0][shade], table[1][shade], table[2][shade]},
                {table[3][shade], table[4][shade], table[5][shade]}};
    }

    void set_ends(int depth, std::size_t shade, int number, float value) {
        tables_[depth - 1][number][shade] = std::round(2 * std::clamp(value, -255.0F, 255.0F)) / 2;
    }

    static float number_of(const Ends& ends, int number) {
        return number < 3 ? ends.first[number] : ends.last[number - 3];
    }

    template <class Visit>
    void for_each_cell(Visit&& visit) {
        workers_.for_ranges(cells_.size(), grain(), [&](std::size_t begin, std::size_t end) {
            with_simd(workers_.simd(), [&](auto /*path*/) {
                for (std::size_t i = begin; i < end; ++i) {
                    Colors<cell_texels> colors;
                    for (int c = 0; c < 3; ++c)
                        for_lanes(cell_texels, [&](std::size_t texel) { colors[c][texel] = residuals_[i][c][texel]; });
                    visit(cells_[i], colors);
                }
            });
        });
    }

    std::size_t grain() const { return cells_.size() / 32 + 256; }
    std::size_t index_of(const Cell& cell) const { return &cell - cells_.data(); }

    static void fit_own_ends(Cell& cell, const Colors<cell_texels>& colors) {
        for (const auto& plane : colors)
            cell.errors[0] += sum_of<cell_texels>([&](std::size_t i) { return plane[i] * plane[i]; });
        const Line<cell_texels> line(colors);
        for (int depth = 1; depth <= max_depth; ++depth) {
            const auto fit = line.fit(depth);
            cell.wishes[depth - 1] = fit.ends;
            cell.errors[depth] = fit.error;
        }
    }

    void choose_depths() {
        constexpr float least_price = 4;  // of a pair of words; below it, the decoder's rounding undoes the gain
        const auto depths = share_budget(cells_.size(), pairs_, least_price, workers_, [&](std::size_t i) {
            Offers offers(0, cells_[i].errors[0]);
            for (std::uint16_t depth = 1; depth <= max_depth; ++depth)
                offers.add(depth, depth, cells_[i].errors[depth]);
            return offers;
        });
        for (std::size_t i = 0; i < depths.size(); ++i) cells_[i].depth = depths[i];
    }

    /// k-means on the wishes of the cells that have this depth, or failing those, a depth near it.
    void cluster_ends(int depth) {
        std::vector<const Cell*> users;
        for (int distance = 0; distance <= max_depth && users.size() < 2 * classes_; ++distance) {
            for (const Cell& cell : cells_) {
                if (std::abs(cell.depth - depth) == distance) users.push_back(&cell);
            }
        }
        constexpr std::size_t points_for_each_class = 48;  // so the time does not grow with the image
        Points points(std::min(users.size(), points_for_each_class * classes_), 6);
        for (std::size_t i = 0; i < points.size(); ++i) {
            const Ends& wish = users[i * users.size() / points.size()]->wishes[depth - 1];
            for (int number = 0; number < 6; ++number) points.plane(number)[i] = number_of(wish, number);
            points.weights()[i] = 1;
        }
        Centres centres = seed_centres(points, classes_, 1, workers_.simd());
        refine_centres(points, {.iterations = 6, .least_gain = 0.01}, workers_, centres);
        for (std::size_t i = 0; i < 6 * classes_; ++i)
            set_ends(depth, i / 6, static_cast<int>(i % 6), centres[i % centres.size()]);
    }

    /// For the depths around the cell's own, tries the classes that are nearest to its wish.
    void choose_classes(Cell& cell, const Colors<cell_texels>& colors) const {
        for (int depth = 1; depth <= max_depth; ++depth) {
            cell.errors[depth] = untried;
            if (std::abs(depth - cell.depth) > 1) continue;
            Plane<max_classes + 1> distances{};
            for (int number = 0; number < 6; ++number) {
                const float wish = number_of(cell.wishes[depth - 1], number);
                const auto& offered = tables_[depth - 1][number];
                for_lanes(distances.size(),
                          [&](std::size_t i) { distances[i] += (offered[i] - wish) * (offered[i] - wish); });
            }
            std::fill(distances.begin() + static_cast<std::ptrdiff_t>(classes_), distances.end(), untried);
            for (std::size_t attempt = 0; attempt < std::min(tries, classes_); ++attempt) {
                const auto shade = static_cast<std::uint8_t>(place_of_least(distances));
                distances[shade] = untried;
                Codes codes;
                if (const float error = round_to_codes(colors, ends_of(depth, shade), depth, codes);
                    error < cell.errors[depth]) {
                    cell.errors[depth] = error;
                    cell.shades[depth - 1] = shade;
                }
            }
        }
    }

    /// Least squares, with the codes as they now fall.
    void refit_ends() {
        struct Sums {
            double count = 0, codes = 0, squares = 0;
            glm::dvec3 colors{0}, products{0};
        };
        // Parts that do not depend on the number of threads, so neither does the rounding.
        std::vector<std::vector<Sums>> parts(ceil_div(cells_.size(), grain()), std::vector<Sums>(max_depth * classes_));
        for_each_cell([&](const Cell& cell, const Colors<cell_texels>& colors) {
            if (cell.depth == 0) return;
            Codes codes;
            round_to_codes(colors, ends_of(cell.depth, cell.shades[cell.depth - 1]), cell.depth, codes);
            const auto code = [&](std::size_t i) { return static_cast<float>(codes[i]); };
            Sums& sums = parts[index_of(cell) / grain()][(cell.depth - 1) * classes_ + cell.shades[cell.depth - 1]];
            sums.count += cell_texels;
            sums.codes += sum_of<cell_texels>(code);
            sums.squares += sum_of<cell_texels>([&](std::size_t i) { return code(i) * code(i); });
            for (int c = 0; c < 3; ++c) {
                sums.colors[c] += sum_of<cell_texels>([&](std::size_t i) { return colors[c][i]; });
                sums.products[c] += sum_of<cell_texels>([&](std::size_t i) { return code(i) * colors[c][i]; });
            }
        });
        for (std::size_t i = 0; i < max_depth * classes_; ++i) {
            Sums all;
            for (const auto& part : parts) {
                all = {all.count + part[i].count, all.codes + part[i].codes, all.squares + part[i].squares,
                       all.colors + part[i].colors, all.products + part[i].products};
            }
            const double spread = all.count * all.squares - all.codes * all.codes;
            if (spread < 1) continue;
            const int depth = static_cast<int>(i / classes_) + 1;
            const glm::dvec3 step = (all.count * all.products - all.codes * all.colors) / spread;
            const glm::dvec3 first = (all.colors - step * all.codes) / all.count;
            const Ends ends{first, first + step * static_cast<double>(low_bits(depth))};
            for (int number = 0; number < 6; ++number) set_ends(depth, i % classes_, number, number_of(ends, number));
        }
    }

    ErrorMap write() {
        ErrorMap map{classes_, std::vector<std::uint32_t>(std::size_t{2} * max_depth * classes_), {}, {}};
        for (std::size_t i = 0; i < 3 * map.ends.size(); ++i) {
            const float value = tables_[i / 6 / classes_][i % 6][i / 6 % classes_];
            map.ends[i / 3] |= Field{static_cast<int>(i % 3 * 10), 10}.put_signed(static_cast<int>(2 * value));
        }
        std::vector<std::size_t> starts{0};
        for (const Cell& cell : cells_) {
            map.cell_classes.push_back(class_of(cell.depth, cell.shades[std::max(cell.depth - 1, 0)]));
            starts.push_back(starts.back() + 2 * cell.depth);
        }
        map.codes.resize(starts.back());
        for_each_cell([&](const Cell& cell, const Colors<cell_texels>& colors) {
            if (cell.depth == 0) return;
            Codes codes;
            round_to_codes(colors, ends_of(cell.depth, cell.shades[cell.depth - 1]), cell.depth, codes);
            pack_codes(codes, cell.depth, &map.codes[starts[index_of(cell)]]);
        });
        return map;
    }

    const std::vector<Residual>& residuals_;
    std::size_t pairs_;
    std::size_t classes_;
    Workers& workers_;
    std::vector<Cell> cells_;
    std::array<Table, max_depth> tables_{};
};

}  // namespace furl::codebook::detail
