// The codebook encoder from top to bottom: Hua, Wang, Zeng, Tang, Wang and Bao, "Compressing Repeated Content within
// Large-Scale Remote Sensing Images", 2012, sections 4.2 and 4.3.
#pragma once

#include "../core/goal.hpp"
#include "options.hpp"
#include "pack.hpp"
#include "repeats.hpp"
#include "train.hpp"

namespace furl::codebook::detail {

inline constexpr double default_bpp = 2;
inline constexpr std::size_t max_public_shelves = 448;  // the rest of the atlas is left to each image
inline constexpr std::size_t uses_to_join = 16;         // an entry that is used this often becomes public

inline Result<void> check_options(const Options& options) {
    if (options.block != 0 && options.block != 8 && options.block != 16)
        return Error{ErrorCode::invalid_argument, "a block's side must be 8 or 16, not " + std::to_string(options.block)};
    return check_amount(options.bpp, "the budget");
}

inline Result<void> check_image(const AnyView& image) {
    if (auto valid = check_view(image); !valid) return valid;
    const TexelFormat format = image.shape.format;
    if (image.shape.dimensions != 2 || format.scalar != Scalar::u8)
        return Error{ErrorCode::unsupported, "codebook takes images of 8 bits a channel, not " + to_string(image.shape)};
    if (image.shape.texels() > std::size_t{1} << 30)
        return Error{ErrorCode::too_large, "one codebook image can have at most 2^30 texels: cut the input into tiles"};
    bool opaque = format.channels != 2;
    for (std::size_t y = 0; format.channels == 4 && y < image.shape.rows(); ++y) {
        const std::byte* row = image.row(y);
        for (int x = 0; x < image.shape.extent.x; ++x) opaque = opaque && row[4 * x + 3] == std::byte{255};
    }
    if (opaque) return {};
    return Error{ErrorCode::unsupported, "codebook cannot keep this alpha channel: it takes grey, RGB and opaque RGBA"};
}

/// Blocks of 8 take half a bit a texel, and some must be left for the codebooks.
inline int block_side_for(const Options& options) {
    if (options.block != 0) return options.block;
    return options.bpp > 0 && options.bpp < (options.mips ? 0.76 : 0.57) ? 16 : 8;
}

inline std::size_t count_blocks(const Shape& shape, bool mips, int side) {
    std::size_t count = 0;
    for (int level = 0; level < (mips ? full_mip_count(shape.extent) : 1); ++level)
        count += count_blocks(level_extent(shape.extent, level), side);
    return count;
}

/// The header, the transforms and one offset.
inline std::size_t least_words(const Shape& shape, bool mips, int side) {
    return level_table + 2 * (mips ? full_mip_count(shape.extent) : 1) + count_blocks(shape, mips, side) + 1;
}

/// What the budget leaves beyond those.
inline Result<std::size_t> spare_words(const Shape& shape, const Options& options, int side) {
    const std::size_t least = least_words(shape, options.mips, side);
    const Budget budget{options.bpp > 0 ? options.bpp : default_bpp, shape.texels(), options.overhead_bytes};
    if (options.bpp > 0 && budget.words() < least) return budget.too_small(least);
    // Small images get enough by default to look like themselves.
    const std::size_t floor = options.bpp > 0 ? 0 : 128;
    return std::max(budget.words() - std::min(budget.words(), least), floor);
}

inline Demand measure_demand(const Blocks& blocks, const Options& options, std::size_t cells) {
    const MedianCut boxes = boxes_of(blocks.size(), static_cast<std::size_t>(Demand::probe_offsets),
                                     [&](std::size_t block) { return glm::vec4(blocks.mean(block), 0); });
    return {.side = blocks.side(),
            .offset_error = boxes.error() * static_cast<double>(blocks.texels()),
            .error_map_bits = options.error_map ? 32.0 * static_cast<double>(error_map_words_before_codes(cells)) : 1e30};
}

inline std::vector<Residual> residuals_of(const Pyramid& pyramid, const View& predicted, Workers& workers) {
    const Blocks cells(pyramid, cell_side);
    std::vector<Residual> residuals(cells.size());
    for (std::size_t level = 0, first = 0; first < cells.size(); ++level) {
        const Shape shape = pyramid.level(static_cast<int>(level)).shape;
        const glm::ivec4 grid(blocks_across(shape.extent, cell_side), 1, 1);
        workers.for_ranges(count_of(grid), 512, [&](std::size_t begin, std::size_t end) {
            std::array<std::byte, std::size_t{4} * cell_texels> bytes{};
            for (std::size_t cell = begin; cell < end; ++cell) {
                const glm::ivec4 origin = position_of(cell, grid) * cell_side;
                const MutableAnyView window(bytes.data(), {shape.format, 2, glm::min(shape.extent - origin, cell_side)});
                for (int y = 0; y < window.shape.extent.y; ++y)
                    predicted.read(origin + glm::ivec4(0, y, 0, 0), static_cast<int>(level), window.shape.extent.x, window.row(y));
                const AnyView decoded = window;
                for (int i = 0; i < cell_texels; ++i) {
                    const glm::ivec3 rest = cells.color(first + cell, i) - glm::ivec3(color_at(decoded, {i % cell_side, i / cell_side}));
                    for (int c = 0; c < 3; ++c) residuals[first + cell][c][i] = static_cast<std::int16_t>(rest[c]);
                }
            }
        });
        first += count_of(grid);
    }
    return residuals;
}

class Encoder {
public:
    Encoder(const AnyView& image, const Options& options, ColorSpace color_space, int side, std::size_t spare)
        : options_(options),
          workers_(options.execution),
          pyramid_(image, options.mips, color_space, workers_),
          blocks_(pyramid_, side),
          search_(blocks_, options.exhaustive, workers_),
          cells_(count_blocks(image.shape, options.mips, cell_side)),
          spare_(spare),
          parts_{{Codec::codebook, format_version, image.shape, color_space, pyramid_.levels()}, side,
                 Atlas(image.shape.format.channels == 1)} {}

    /// False if it was cancelled.
    bool encode(Words public_shelves) {
        parts_.atlas.append(public_shelves);
        public_shelves_ = parts_.atlas.shelves();
        Matches matches(blocks_, search_);
        matches.search(parts_.atlas, 0, workers_);
        if (!workers_.report(0.15F)) return false;
        add_entries(matches, {});
        if (!workers_.report(0.5F)) return false;
        if (options_.affine) use_repeats(matches);
        if (!workers_.report(0.6F)) return false;
        parts_.offsets = choose_offsets(parts_.codes, std::min(plan_.tariff.error_map ? plan_.offsets : max_offsets, words_left() + 1), workers_);
        if (!workers_.report(0.7F)) return false;
        if (plan_.tariff.error_map) add_error_map();
        return workers_.finish();
    }

    const Parts& parts() const { return parts_; }

    /// The old public shelves, and those of the new whose content recurs often enough to join them.
    Words recurring_shelves() const {
        const std::size_t in_row = atlas_width / parts_.side;
        std::size_t shelves = first_new_entries_;
        for (std::size_t last = in_row - 1; last < uses_.size() && uses_[last] >= uses_to_join; last += in_row)
            shelves += parts_.side / cell_side;
        if (shelves > max_public_shelves) shelves = first_new_entries_ > max_public_shelves ? public_shelves_ : max_public_shelves;
        return parts_.atlas.words().first(shelves * shelf_words);
    }

private:
    std::size_t words_left() const {
        return spare_ - (parts_.atlas.shelves() - public_shelves_) * shelf_words - parts_.affine_words() -
               (std::max<std::size_t>(parts_.offsets.size(), 1) - 1);
    }

    /// Trains private entries for all blocks but those that are `settled`, and codes every block.
    void add_entries(Matches matches, const std::vector<std::pair<std::size_t, float>>& settled) {
        parts_.codes.clear();
        first_new_entries_ = parts_.atlas.shelves();
        Demand demand = measure_demand(blocks_, options_, cells_);
        demand.entries = matches.entries();
        demand.free_shelves = max_shelves - first_new_entries_;
        std::vector<float> served(blocks_.size());
        for (std::size_t block = 0; block < served.size(); ++block) served[block] = matches.explained(block);
        for (const auto& [block, error] : settled) {
            served[block] = std::numeric_limits<float>::max();
            demand.settled.add(error);
        }
        for (std::size_t block = 0; block < served.size(); ++block) {
            if (served[block] <= search_.energies()[block]) demand.open.add(search_.energies()[block] - served[block]);
        }
        const std::size_t words = words_left() - (settled.empty() ? 0 : settled.size() + ceil_div(blocks_.size(), run_blocks));
        plan_ = plan_budget(demand, 32.0 * static_cast<double>(words));

        // The plan knows only the usual image, so entries get a trial even where it expects none to pay.
        std::size_t shelves = plan_.shelves;
        if (plan_.tariff.error_map) {
            const std::size_t room = words - plan_.offsets + 1 - error_map_words_before_codes(cells_);
            shelves = std::min({std::max(shelves * 3 / 2, blocks_.size() / 1024 * 2), demand.free_shelves, room / shelf_words});
            shelves -= shelves % (parts_.side / cell_side);
        }
        Trained trained = Trainer(blocks_, search_, served, plan_.tariff, 1, workers_).train(shelves, matches.entries() > 0 ? 6 : 10);
        uses_ = std::move(trained.uses);
        parts_.atlas.append(trained.strip, ShelfKind::entries);
        matches.search(parts_.atlas, first_new_entries_, workers_);
        parts_.codes = matches.code(parts_.atlas, workers_);
    }

    /// If affine transforms pay, the entries are trained again for the blocks that are left.
    void use_repeats(const Matches& public_matches) {
        Atlas atlas = parts_.atlas;
        atlas.keep_first(public_shelves_);
        Repeats repeats(blocks_, parts_.codes, plan_.tariff, workers_);
        repeats.use_charts(atlas);
        const std::size_t room = (spare_ - reserved_words()) * 2 / 3;
        repeats.add_charts(pyramid_.level(0), std::min(room / shelf_words, max_shelves - public_shelves_), atlas);

        std::vector<std::pair<std::size_t, float>> settled;
        const std::size_t words = spare_ - reserved_words() - (atlas.shelves() - public_shelves_) * shelf_words;
        for (const std::size_t block : affine_winners(parts_.codes, repeats.best(), plan_.tariff, words))
            settled.emplace_back(block, repeats.best()[block].error);
        if (settled.empty() || workers_.cancelled()) return;

        parts_.atlas = std::move(atlas);
        add_entries(public_matches, settled);
        for (const std::size_t block : affine_winners(parts_.codes, repeats.best(), plan_.tariff, words_left() - reserved_words()))
            parts_.codes[block] = repeats.best()[block];
    }

    /// What the plan needs besides shelves and codes.
    std::size_t reserved_words() const {
        return plan_.offsets - 1 + (plan_.tariff.error_map ? error_map_words_before_codes(cells_) : 0);
    }

    /// The residuals come from the decoder itself, so that they are exactly what readers will be left with.
    void add_error_map() {
        const Blob coarse = pack(parts_, {});
        const auto residuals = residuals_of(pyramid_, *View::open(coarse.words(), {}), workers_);
        ErrorMap map = ErrorMapEncoder(residuals, (words_left() - error_map_words_before_codes(cells_)) / 2, workers_).encode();
        if (!map.codes.empty()) parts_.error_map = std::move(map);
    }

    const Options& options_;
    Workers workers_;
    Pyramid pyramid_;
    Blocks blocks_;
    Search search_;
    std::size_t cells_;
    std::size_t spare_;
    Parts parts_;
    Plan plan_;
    std::size_t public_shelves_ = 0;
    std::size_t first_new_entries_ = 0;  // the shelves before it are public, or charts
    std::vector<std::size_t> uses_;
};

/// If `grown` is given, the public codebook may grow, and is written there. A template, so that only its callers pay
/// to compile it.
template <class Grid = AnyView>
Result<Blob> encode_view(const Grid& image, const Options& options, Blob* grown) {
    if (auto valid = check_image(image); !valid) return valid.error();
    if (auto valid = check_options(options); !valid) return valid.error();
    const auto color_space = choose_color_space(options.color_space, image.shape);
    if (!color_space) return color_space.error();
    std::optional<PublicView> codebook;
    if (!options.public_codebook.empty()) {
        const auto opened = PublicView::open(options.public_codebook);
        if (!opened) return opened.error();
        if (options.block != 0 && options.block != opened->block_side())
            return Error{ErrorCode::invalid_argument, "the public codebook is for blocks of " + std::to_string(opened->block_side())};
        codebook = *opened;
    }
    const int side = codebook ? codebook->block_side() : block_side_for(options);
    const auto spare = spare_words(image.shape, options, side);
    if (!spare) return spare.error();

    Encoder encoder(image, options, *color_space, side, *spare);
    if (!encoder.encode(codebook ? codebook->shelf_data() : Words())) return Workers::cancellation();
    if (!codebook || grown == nullptr) return pack(encoder.parts(), codebook ? codebook->words() : Words());
    *grown = pack_public(*codebook, encoder.recurring_shelves());
    return pack(encoder.parts(), grown->words());
}

}  // namespace furl::codebook::detail
