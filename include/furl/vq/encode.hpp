// The vq encoder from top to bottom: Kraus and Ertl, "Adaptive Texture Maps", 2002, section 4.2.
#pragma once

#include "decode.hpp"
#include "reuse.hpp"

namespace furl::vq::detail {

inline Result<void> check_options(const Shape& shape, const Options& options) {
    if (shape.dimensions > 3) return Error{ErrorCode::unsupported, "vq takes images and volumes, not 4D grids"};
    if (options.codewords < 0 || options.codewords > max_codewords) {
        return Error{ErrorCode::invalid_argument, "the number of codewords must be from 1 to " +
                                                      std::to_string(max_codewords) + ", not " +
                                                      std::to_string(options.codewords)};
    }
    for (int axis = 0; options.block && axis < 3; ++axis) {
        const int side = (*options.block)[axis];
        if (side < 1 || side > (axis < shape.dimensions ? 1 << max_block_shift : 1) ||
            !std::has_single_bit(static_cast<unsigned>(side))) {
            return Error{ErrorCode::invalid_argument,
                         "a block's sides must be 1, 2, 4 or 8, and in an image its depth 1"};
        }
    }
    if (!options.codebook_of.empty() && (options.block || options.codewords > 0 || options.bpp > 0)) {
        return Error{ErrorCode::invalid_argument,
                     "a reused codebook already decides the block, the codewords and the size"};
    }
    if (auto valid = check_texture_format(shape.format, "vq"); !valid) return valid;
    return check_amount(options.bpp, "the budget");
}

/// As shifts, smallest first.
inline std::vector<glm::ivec4> block_shapes(int dimensions, const Options& options) {
    if (const auto& block = options.block)
        return {glm::ivec4(bits_for(block->x - 1), bits_for(block->y - 1), bits_for(block->z - 1), 0)};
    if (options.bpp == 0) return {glm::ivec4(1, 1, dimensions - 2, 0)};
    std::vector<glm::ivec4> shapes{glm::ivec4(0)};
    for (int doubling = 0; doubling < 6; ++doubling) {
        shapes.push_back(shapes.back());
        ++shapes.back()[doubling % dimensions];
    }
    return shapes;
}

/// Writes each busy cluster's indices, one cluster after another.
inline void write_indices(const Blocks& blocks, const Centres& centres, Workers& workers, std::uint32_t* to) {
    workers.for_ranges(blocks.busy.size(), 32, [&](std::size_t begin, std::size_t end) {
        Points points;
        Assignment assignment;
        blocks.gather((end - begin) * cluster_blocks, [&](std::size_t i) { return begin * cluster_blocks + i; },
                      points);
        with_simd(workers.simd(), [&](auto path) { assign(path, points, centres, assignment); });
        std::vector<std::uint32_t> words((end - begin) * blocks.layout.index_words() + 1);
        BitWriter writer(words.data());
        for (std::size_t i = 0; i < points.size(); ++i) writer.put(assignment.labels[i], blocks.layout.index_bits);
        std::copy_n(words.begin(), writer.finish(), to + begin * blocks.layout.index_words());
    });
}

/// `codebook` is the codewords as stored texels. No block gets one that is `unfit`.
inline Result<Blob> pack(Blocks& blocks, std::span<const std::byte> codebook, const std::vector<bool>& unfit,
                         Workers& workers) {
    const Pyramid& pyramid = blocks.pyramid();
    const TexelFormat format = blocks.format();
    const Centres centres = to_centres(codebook, blocks, unfit);
    const std::size_t codewords = codebook.size() / (count_of(blocks.layout.block()) * format.bytes());
    if (codewords > max_codewords) return too_many_patterns(codewords);
    blocks.layout.index_bits = index_bits_for(codewords);

    const auto uniform = uniform_texels(blocks);
    const std::size_t size = blob_words(blocks, uniform.size(), codewords);
    if (size >> 29 != 0)
        return Error{ErrorCode::too_large,
                     "the result would be over 2 GiB, the limit of one vq blob: cut the input into tiles"};
    Blob blob = BlobAccess::uninitialized(size);
    std::uint32_t* words = BlobAccess::data(blob);
    std::fill_n(words, size, 0);
    write_header(
        {Codec::vq, format_version, pyramid.level(0).shape, pyramid.meaning().color_space, pyramid.levels(), 4 * size},
        words);
    words[layout_word] = blocks.layout.pack();
    words[codebook_word] = static_cast<std::uint32_t>(level_table + pyramid.levels());
    words[count_word] = static_cast<std::uint32_t>(codewords);
    std::memcpy(words + words[codebook_word], codebook.data(), codebook.size());

    const std::size_t entries = words[codebook_word] + ceil_div<std::size_t>(codebook.size(), 4);
    const std::size_t indices = entries + blocks.clusters.size();
    const std::size_t texels = indices + blocks.busy.size() * blocks.layout.index_words();
    for (std::size_t i = 0, next = indices; i < blocks.clusters.size(); ++i) {
        const Blocks::Cluster& cluster = blocks.clusters[i];
        if (cluster.origin == glm::ivec4(0))
            words[level_table + cluster.level] = static_cast<std::uint32_t>(entries + i);
        std::size_t address = next;
        if (cluster.uniform) {
            const std::byte* texel = pyramid.level(cluster.level).at(cluster.origin);
            address =
                texels + uniform.at({reinterpret_cast<const char*>(texel), format.bytes()}) * packed_words(format);
            std::memcpy(words + address, texel, format.bytes());
        }
        next += cluster.uniform ? 0 : blocks.layout.index_words();
        words[entries + i] = uniform_flag.put(cluster.uniform) | cluster_address.put(address);
    }
    workers.next_reaches(1);
    write_indices(blocks, centres, workers, words + indices);
    if (!workers.finish()) return Workers::cancellation();
    return pyramid.voids().append_to(std::move(blob));
}

/// Codes the blocks with the block shape and the codebook of an earlier blob.
inline Result<Blob> reuse_codebook(const Pyramid& pyramid, const TexelClasses& classes, const Options& options,
                                   Workers& workers) {
    const Shape shape = pyramid.level(0).shape;
    const auto earlier = View::open(options.codebook_of);
    if (!earlier) return earlier.error();
    if (const Shape& other = earlier->info().shape;
        other.format != shape.format || other.dimensions != shape.dimensions || earlier->codewords() > max_codewords) {
        return Error{ErrorCode::invalid_argument,
                     "the codebook is for " + to_string(other) + ", and cannot serve " + to_string(shape)};
    }
    std::vector<std::byte> codebook(earlier->codebook(),
                                    earlier->codebook() + earlier->codewords() * earlier->codeword_bytes());
    const std::vector<bool> unfit = find_unfit(codebook, earlier->codeword_bytes(), pyramid, classes);
    const bool classed = classes.matter() || std::ranges::count(unfit, true) > 0;
    Blocks blocks(pyramid, earlier->layout(), ColorScale(shape.format, classes, classed), workers);
    blocks.classify(earlier->codewords());
    const std::vector<std::byte> added =
        train_missing_patterns(blocks, to_centres(codebook, blocks, unfit), options.seed, workers);
    codebook.insert(codebook.end(), added.begin(), added.end());
    return pack(blocks, codebook, unfit, workers);
}

template <class Grid = AnyView>
Result<Blob> encode_view(const Grid& view, const Options& options) {
    const auto meaning =
        check_input(view, options.color_space,
                    {.no_data = options.no_data, .alpha_test = options.alpha_test, .max_value = options.max_value},
                    [&] { return check_options(view.shape, options); });
    if (!meaning) return meaning.error();
    Workers workers(options.execution);
    const auto prepared = prepare(view, *meaning, losses_of(options), workers);
    if (!prepared) return prepared.error();
    const auto& [pyramid, classes] = *prepared;
    if (auto few = check_few_voids(classes); !few) return few.error();
    if (!options.codebook_of.empty()) return reuse_codebook(pyramid, classes, options, workers);
    const ColorScale scale(view.shape.format, classes);

    // 1. Choose the shape of a block and the number of codewords.
    const std::vector<glm::ivec4> shapes = block_shapes(view.shape.dimensions, options);
    const auto choice = options.bpp > 0
                            ? choose_for_budget(pyramid, shapes, scale, options, workers)
                            : Choice{shapes[0], static_cast<std::size_t>(options.codewords > 0 ? options.codewords
                                                                                               : default_codewords)};
    if (!choice) return choice.error();

    // 2. Cut every level into blocks, and set aside the clusters that have only one value.
    Blocks blocks(pyramid, {choice->block_shift, 1, view.shape.dimensions}, scale, workers);

    // 3. Sort the other blocks by their patterns of voids and alpha, each of which needs a codeword.
    std::size_t codewords = choice->codewords;
    blocks.classify(codewords);
    while (options.bpp == 0 && options.codewords == 0 && codewords < max_codewords &&
           blocks.patterns.size() > codewords / 2)
        codewords *= 2;
    if (blocks.patterns.size() > codewords) return too_many_patterns(blocks.patterns.size());

    // 4. Train the codebook on a sample of them, by k-means.
    const Centres centres = train(blocks, codewords, full_effort, options.seed, workers);

    // 5. Store each block as the index of its nearest codeword.
    return pack(blocks, to_codebook(centres, blocks), {}, workers);
}

}  // namespace furl::vq::detail
