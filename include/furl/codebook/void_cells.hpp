// The error map of an image with voids. Edge cells, whose prediction has a void too many or too few, get classes of
// their own, and every code is tried in the decoder's arithmetic.
#pragma once

#include "error_map.hpp"
#include "void_map.hpp"

namespace furl::codebook::detail {

/// One class of the error map.
struct Shade {
    int depth = 1;
    glm::ivec3 first{0};  // in half steps, as stored
    glm::ivec3 last{0};

    glm::ivec3 error(int code) const { return error_between(first, last, code, depth); }
};

/// A cell's texels as they should be, and as the codebooks leave them.
class VoidCell {
public:
    using Codes = std::array<int, cell_texels>;

    static constexpr float impossible = 1e9F;  // beyond the squared error of any cell

    VoidCell(const Blocks& cells, std::size_t cell, const Residual& residual, const VoidMap& voids)
        : void_(voids.color()), mask_(voids.mask(cell)), keeps_greys_(voids.would_tint()) {
        for (int i = 0; i < cell_texels; ++i) {
            predicted_[i] = cells.color(cell, i) - glm::ivec3(residual[0][i], residual[1][i], residual[2][i]);
            wanted_[i] = is_void(i) ? void_ : cells.color(cell, i);
        }
    }

    bool is_edge() const {
        for (int i = 0; i < cell_texels; ++i) {
            if (is_void(i) != (predicted_[i] == void_)) return true;
        }
        return false;
    }

    /// Whether some code of the shade could turn a valid texel into a void.
    bool is_within_reach(const Shade& shade) const {
        const glm::ivec3 reach = glm::max(glm::abs(shade.first), glm::abs(shade.last)) / 2 + 1;
        return std::ranges::any_of(predicted_,
                                   [&](glm::ivec3 color) { return glm::max(glm::abs(color - void_), reach) == reach; });
    }

    /// Gives each texel the best code that keeps it a void, or valid, and returns the squared error.
    float code(const Shade& shade, Codes& codes) const {
        std::array<glm::ivec3, 1 << max_depth> errors{};
        for (int code = 0; code < 1 << shade.depth; ++code) errors[code] = shade.error(code);
        int sum = 0;
        for (int i = 0; i < cell_texels; ++i) {
            int least = INT32_MAX;
            for (int code = 0; code < 1 << shade.depth; ++code) {
                const glm::ivec3 color = glm::clamp(predicted_[i] + errors[code], 0, 255), miss = color - wanted_[i];
                const int error = miss.x * miss.x + miss.y * miss.y + miss.z * miss.z;
                if (error >= least || is_void(i) != (color == void_)) continue;
                if (keeps_greys_ && !is_void(i) && !is_grey(&color.x)) continue;
                least = error;
                codes[i] = code;
            }
            if (least == INT32_MAX) return impossible;
            sum += least;
        }
        return static_cast<float>(sum);
    }

    /// For a saturated void: the first code reaches it from every prediction, and the others lie around no change.
    Shade wish_by_clamping(int depth) const {
        const glm::ivec3 towards = void_ / 255 * 2 - 1;
        int reach = 0, furthest_away = 0;
        for (int i = 0; i < cell_texels; ++i) {
            const glm::ivec3 needed = (wanted_[i] - predicted_[i]) * towards;
            reach = std::max(
                reach, is_void(i) ? std::max({needed.x, needed.y, needed.z}) : (needed.x + needed.y + needed.z) / 3);
            furthest_away = std::min(furthest_away, (needed.x + needed.y + needed.z) / 3);
        }
        const int steps = (1 << depth) - 1;
        reach = std::min(reach + reach / 8, 255);  // so that it suits other cells too
        const int still = std::clamp(steps * reach / std::max(reach - furthest_away, 1), 1, steps);
        return {depth, 2 * reach * towards, std::clamp(2 * reach * (still - steps) / still, -510, -2) * towards};
    }

    /// For any other: one code changes nothing, and the others lie along the line to the valid colours.
    Shade wish_from_flat(int depth) const {
        glm::vec3 axis(0);
        for (int i = 0; i < cell_texels; ++i) {
            const glm::vec3 needed(wanted_[i] - predicted_[i]);
            axis += glm::dot(axis, needed) < 0 ? -needed : needed;
        }
        axis = axis == glm::vec3(0) ? glm::vec3(1, 0, 0) : glm::normalize(axis);
        float lowest = 0, highest = 1, sum = 0;
        for (int i = 0; i < cell_texels; ++i) {
            const float along = glm::dot(glm::vec3(wanted_[i] - predicted_[i]), axis);
            lowest = std::min(lowest, along);
            highest = std::max(highest, along);
            sum += along;
        }
        const auto steps = static_cast<float>((1 << depth) - 1);
        const float step =
            depth == 1 ? sum / static_cast<float>(std::max(std::popcount(~mask_), 1)) : (highest - lowest) / steps;
        const float still = depth == 1 ? 0 : std::round(-lowest / step);
        const auto end = [&](float code) {
            return glm::clamp(glm::ivec3(glm::round(2 * (code - still) * step * axis)), -508, 508);
        };
        Shade shade{depth, end(0), end(steps)};
        const glm::ivec3 drift = glm::clamp(2 * shade.error(static_cast<int>(still)), -2, 2);
        return {depth, shade.first - drift, shade.last - drift};
    }

    /// The same where the valid texels must stay grey: from no change to their mean, or without voids across their
    /// range.
    Shade wish_for_greys(int depth) const {
        int lowest = 255, highest = 0, sum = 0;
        for (int i = 0; i < cell_texels; ++i) {
            if (is_void(i)) continue;
            lowest = std::min(lowest, wanted_[i].x);
            highest = std::max(highest, wanted_[i].x);
            sum += wanted_[i].x;
        }
        if (mask_ == 0) return {depth, 2 * (lowest - void_), 2 * (highest - void_)};
        return {depth, glm::ivec3(0), 2 * (sum / std::max(std::popcount(~mask_), 1) - void_)};
    }

private:
    bool is_void(int texel) const { return (mask_ >> texel & 1) != 0; }

    glm::ivec3 void_;
    std::uint64_t mask_;
    bool keeps_greys_;
    std::array<glm::ivec3, cell_texels> predicted_{};
    std::array<glm::ivec3, cell_texels> wanted_{};
};

class VoidCoder {
public:
    /// Edge cells get `classes` classes at each depth. It borrows the rest.
    VoidCoder(const Blocks& cells, const std::vector<Residual>& residuals, const VoidMap& voids, std::size_t classes,
              Workers& workers)
        : cells_(cells), residuals_(residuals), voids_(voids), classes_(classes), workers_(workers) {
        for (std::size_t cell = 0; cell < cells.size(); ++cell) {
            if (cell_at(cell).is_edge()) edges_.push_back({cell});
        }
    }

    /// Each takes a pair of words at the least.
    std::size_t edge_cells() const { return edges_.size(); }

    /// Chooses each edge cell's class, at this price of a pair of words or at one that fits `most_pairs`. Returns the
    /// pairs that they take.
    std::size_t code_edges(float price, std::size_t most_pairs) {
        for (int depth = 1; depth <= max_depth && !edges_.empty(); ++depth) choose_shades(depth);
        workers_.for_ranges(edges_.size(), 16, [&](std::size_t begin, std::size_t end) {
            for (Edge& edge : std::span(edges_).subspan(begin, end - begin)) try_shades(edge);
        });
        constexpr float price_rise = 1.5F;  // coarse, since the other cells take the pairs that these leave
        for (price = std::max(price, 1.0F);; price *= price_rise) {
            std::size_t pairs = 0;
            for (Edge& edge : edges_) {
                const auto cost = [&](int depth) { return edge.errors[depth - 1] + price * static_cast<float>(depth); };
                edge.depth = 1;
                for (int depth = 2; depth <= max_depth; ++depth)
                    edge.depth = cost(depth) < cost(edge.depth) ? depth : edge.depth;
                pairs += edge.depth;
            }
            if (pairs <= std::max(most_pairs, edges_.size())) return pairs;
        }
    }

    /// With nothing left to mend in edge cells and in those of voids alone.
    std::vector<Residual> other_residuals() const {
        std::vector<Residual> others = residuals_;
        for (const Edge& edge : edges_) others[edge.cell] = {};
        for (std::size_t cell = 0; cell < others.size(); ++cell) {
            if (voids_.mask(cell) != 0) others[cell] = {};
        }
        return others;
    }

    /// Joins the edge cells to the map of the others, which may be empty, and mends any of those that would make a
    /// void.
    ErrorMap join(const ErrorMap& others) const {
        ErrorMap map{others.classes + (edges_.empty() ? 0 : classes_), {}, {}, {}};
        for (int depth = 1; depth <= max_depth; ++depth) {
            const auto own = std::span(others.ends).subspan(2 * others.classes * (depth - 1), 2 * others.classes);
            map.ends.insert(map.ends.end(), own.begin(), own.end());
            for (const Shade& shade : shades_[depth - 1])
                map.ends.insert(map.ends.end(), {pack_end(shade.first), pack_end(shade.last)});
        }
        auto edge = edges_.begin();
        Words old_codes = others.codes;
        for (std::size_t cell = 0; cell < cells_.size(); ++cell) {
            std::uint32_t error_class = others.cell_classes.empty() ? 0 : others.cell_classes[cell];
            const Words codes = old_codes.first(2 * depth_of(error_class));
            old_codes = old_codes.subspan(codes.size());
            const bool is_edge = edge != edges_.end() && edge->cell == cell;
            if (!is_edge && voids_.mask(cell) != 0) error_class = 0;
            if (is_edge) error_class = class_of(edge->depth, others.classes + edge->shades[edge->depth - 1]);
            edge += is_edge ? 1 : 0;
            append(cell, error_class, is_edge ? Words() : codes, map);
        }
        return map.codes.empty() ? ErrorMap() : map;
    }

private:
    struct Edge {
        std::size_t cell;
        std::array<float, max_depth> errors{};
        std::array<std::uint8_t, max_depth> shades{};
        int depth = 1;
    };

    /// Classes are picked among the wishes of a few edge cells, and judged by some more.
    static constexpr std::size_t most_wishes = 32, most_judges = 128;

    VoidCell cell_at(std::size_t cell) const { return {cells_, cell, residuals_[cell], voids_}; }

    /// It serves every edge cell, however badly: one code gives a void wherever one is wanted, and the other never
    /// does.
    Shade last_resort() const {
        const glm::ivec3 inwards = 1 - voids_.color() / 128 * 2;
        if (voids_.is_saturated()) return {1, -510 * inwards, voids_.would_tint() ? glm::ivec3(0) : 2 * inwards};
        return {1, glm::ivec3(0), voids_.would_tint() ? 2 * (128 - voids_.color()) : 2 * inwards};
    }

    Shade wish_of(const VoidCell& cell, int depth) const {
        if (voids_.is_saturated()) return cell.wish_by_clamping(depth);
        return voids_.would_tint() ? cell.wish_for_greys(depth) : cell.wish_from_flat(depth);
    }

    /// Greedily: each is the wish that removes the most error from the judges.
    void choose_shades(int depth) {
        const auto spread = [&](std::size_t i, std::size_t most) {
            return cell_at(edges_[i * edges_.size() / std::min(most, edges_.size())].cell);
        };
        std::vector<Shade> wishes;
        if (depth == 1) wishes.push_back(last_resort());
        for (std::size_t i = 0; i < std::min(most_wishes, edges_.size()); ++i)
            wishes.push_back(wish_of(spread(i, most_wishes), depth));

        const std::size_t judges = std::min(most_judges, edges_.size());
        std::vector<float> errors(wishes.size() * judges), least(judges, VoidCell::impossible);
        workers_.for_each(judges, [&](std::size_t judge) {
            const VoidCell cell = spread(judge, most_judges);
            VoidCell::Codes codes{};
            for (std::size_t wish = 0; wish < wishes.size(); ++wish)
                errors[wish * judges + judge] = cell.code(wishes[wish], codes);
        });
        while (shades_[depth - 1].size() < classes_) {
            std::pair<double, std::size_t> best{std::numeric_limits<double>::max(), 0};
            for (std::size_t wish = 0; wish < (depth == 1 && shades_[0].empty() ? 1 : wishes.size()); ++wish) {
                double total = 0;
                for (std::size_t judge = 0; judge < judges; ++judge)
                    total += std::min(least[judge], errors[wish * judges + judge]);
                best = std::min(best, {total, wish});
            }
            for (std::size_t judge = 0; judge < judges; ++judge)
                least[judge] = std::min(least[judge], errors[best.second * judges + judge]);
            shades_[depth - 1].push_back(wishes[best.second]);
        }
    }

    void try_shades(Edge& edge) const {
        const VoidCell cell = cell_at(edge.cell);
        VoidCell::Codes codes{};
        edge.errors.fill(VoidCell::impossible);
        for (int d = 0; d < max_depth; ++d) {
            for (std::size_t shade = 0; shade < classes_; ++shade) {
                const float error = cell.code(shades_[d][shade], codes);
                if (error < edge.errors[d]) edge.shades[d] = static_cast<std::uint8_t>(shade);
                edge.errors[d] = std::min(edge.errors[d], error);
            }
        }
    }

    /// Keeps the `old` codes where there are any and they can make no void. A cell that no codes serve gets none.
    void append(std::size_t cell, std::uint32_t error_class, Words old, ErrorMap& map) const {
        if (const int depth = depth_of(error_class); depth > 0) {
            const std::uint32_t* ends = &map.ends[2 * ((depth - 1) * map.classes + (error_class - 1) % 64)];
            const Shade shade{depth, unpack_end(ends[0]), unpack_end(ends[1])};
            const VoidCell texels = cell_at(cell);
            VoidCell::Codes codes{};
            if (!old.empty() && !texels.is_within_reach(shade)) {
                map.codes.insert(map.codes.end(), old.begin(), old.end());
            } else if (texels.code(shade, codes) < VoidCell::impossible) {
                map.codes.resize(map.codes.size() + 2 * depth);
                pack_codes(codes, depth, &map.codes[map.codes.size() - 2 * depth]);
            } else {
                error_class = 0;
            }
        }
        map.cell_classes.push_back(static_cast<std::uint8_t>(error_class));
    }

    const Blocks& cells_;
    const std::vector<Residual>& residuals_;
    const VoidMap& voids_;
    std::size_t classes_;
    Workers& workers_;
    std::vector<Edge> edges_;
    std::array<std::vector<Shade>, max_depth> shades_;
};

}  // namespace furl::codebook::detail
