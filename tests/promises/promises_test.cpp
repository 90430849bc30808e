// The promises of docs/values.md, on drawn inputs and options. FURL_SEEDS=N draws N for each codec in place of a few.
#include "draw.hpp"
#include "support/catch.hpp"

namespace promises {

using test::Input;
using test::one_in;
using test::pick;
using test::Random;
using Texel = std::span<const double>;

void for_each_seed(int usual, const std::function<void(Random&)>& check) {
    const char* asked = std::getenv("FURL_SEEDS");
    for (int seed = 0; seed < (asked != nullptr ? std::atoi(asked) : usual); ++seed) {
        CAPTURE(seed);
        Random random(seed);
        check(random);
    }
}

/// A level's stored values.
struct Values {
    glm::ivec4 extent;
    std::size_t channels;
    std::vector<double> all;

    explicit Values(const furl::AnyGrid& grid)
        : extent(grid.shape().extent), channels(grid.shape().format.channels), all(test::values_of(grid)) {}

    std::size_t size() const { return all.size() / channels; }
    Texel operator[](std::size_t i) const { return std::span(all).subspan(i * channels, channels); }
};

bool has_same_bits(Texel a, Texel b) {
    return std::memcmp(a.data(), b.data(), a.size_bytes()) == 0;
}

bool is_pure_grey(Texel texel) {
    return texel.size() >= 3 && texel[0] == texel[1] && texel[1] == texel[2];
}

/// What the options add to the promises that always hold.
struct Asked {
    std::optional<double> max_error{};
    int bounded_levels = INT32_MAX;
    bool keeps_alpha = true;
};

/// The first promise that a texel breaks, or nothing.
std::string_view broken_by(Texel wanted, Texel found, const Input& input, const Asked& asked, bool is_all_grey) {
    if (input.is_void(wanted)) return has_same_bits(wanted, found) ? "" : "a void changed";
    if (input.is_void(found)) return "a valid texel became a void";
    if (is_all_grey && !is_pure_grey(found)) return "a grey was tinted";
    for (std::size_t c = 0; asked.max_error && c < wanted.size(); ++c) {
        if (std::abs(wanted[c] - found[c]) > *asked.max_error) return "the bound was exceeded";
    }
    if (!input.has_alpha() || !asked.keeps_alpha) return "";
    if ((wanted.back() == 0 || wanted.back() == input.white()) && found.back() != wanted.back())
        return "an end of alpha moved";
    const double threshold = input.meaning.alpha_test * input.white();
    return threshold > 0 && (wanted.back() >= threshold) != (found.back() >= threshold) ? "the alpha test was crossed"
                                                                                        : "";
}

/// The share of a coarse texel that each fine one covers, from their edges.
std::vector<std::pair<std::size_t, double>> covered_by(std::size_t coarse, glm::ivec4 extent, glm::ivec4 fine_extent) {
    const glm::ivec4 at = furl::detail::position_of(coarse, extent), first = at * fine_extent / extent;
    std::vector<std::pair<std::size_t, double>> shares;
    furl::detail::for_each_position(((at + 1) * fine_extent + extent - 1) / extent - first, [&](glm::ivec4 step) {
        const glm::ivec4 fine = first + step;
        const glm::dvec4 overlap =
            glm::min((fine + 1) * extent, (at + 1) * fine_extent) - glm::max(fine * extent, at * fine_extent);
        shares.emplace_back(furl::detail::index_of(fine, fine_extent), overlap.x * overlap.y * overlap.z * overlap.w);
    });
    return shares;
}

/// The first channel of the mean of the valid texels below, in linear light. Not a number if there are none.
double mean_below(const Values& fine, std::size_t coarse, glm::ivec4 extent, const Input& input) {
    const bool is_srgb = input.meaning.color_space == furl::ColorSpace::srgb;
    double sum = 0, weights = 0;
    for (const auto& [index, share] : covered_by(coarse, extent, fine.extent)) {
        if (input.is_void(fine[index])) continue;
        const double value = fine[index][0], v = value / input.white();
        sum += share * (!is_srgb ? value : (v <= 0.04045 ? v / 12.92 : std::pow((v + 0.055) / 1.055, 2.4)));
        weights += share;
    }
    const double mean = sum / weights;
    return !is_srgb ? mean
                    : input.white() * (mean <= 0.0031308 ? 12.92 * mean : 1.055 * std::pow(mean, 1 / 2.4) - 0.055);
}

bool is_commonest_below(const Values& fine, std::size_t coarse, const Values& mip, const Input& input) {
    std::map<std::vector<double>, double> votes;
    double most = 0;
    for (const auto& [index, share] : covered_by(coarse, mip.extent, fine.extent)) {
        if (!input.is_void(fine[index]))
            most = std::max(most, votes[{fine[index].begin(), fine[index].end()}] += share);
    }
    return votes[{mip[coarse].begin(), mip[coarse].end()}] == most;
}

/// The share of the valid texels that pass the alpha test, and the share that must or may.
glm::dvec3 coverage_of(const Values& level, const Input& input) {
    glm::dvec4 counts(0);
    for (std::size_t i = 0; i < level.size(); ++i) {
        const double alpha = level[i].back() / input.white();
        if (!input.is_void(level[i])) counts += glm::dvec4(alpha >= input.meaning.alpha_test, alpha >= 1, alpha > 0, 1);
    }
    return glm::dvec3(counts) / std::max(counts.w, 1.0);
}

void check_mip(const Values& fine, const Values& mip, const Input& input) {
    std::size_t wrong = 0, valid = 0;
    for (std::size_t i = 0; i < mip.size(); ++i) {
        const double mean = mean_below(fine, i, mip.extent, input);
        // A mean may step off the no-data value, and colours are weighted by alpha.
        const double slack = input.format().is_float() ? 2e-6 * std::max(std::abs(mean), input.span) : 1.51;
        const bool is_right = input.meaning.labels ? std::isnan(mean) || is_commonest_below(fine, i, mip, input)
                                                   : input.has_alpha() || !(std::abs(mip[i][0] - mean) > slack);
        wrong += is_right && std::isnan(mean) == input.is_void(mip[i]) ? 0 : 1;
        valid += std::isnan(mean) ? 0 : 1;
    }
    CHECK(wrong == 0);
    if (input.meaning.alpha_test == 0 || valid == 0) return;
    const glm::dvec3 now = coverage_of(mip, input);
    CHECK(std::abs(now.x - std::clamp(coverage_of(fine, input).x, now.y, now.z)) <= 1 / static_cast<double>(valid));
}

/// `decoded` has the first levels.
void check_promises(const Input& input, const std::vector<furl::AnyGrid>& decoded, Asked asked) {
    furl::AnyGrid source = input.grid;
    bool is_all_grey = input.format().channels >= 3;
    for (int level = 0; level < std::ssize(decoded); ++level) {
        CAPTURE(level);
        if (level > 0) {
            const Values fine(source);
            source = must(furl::next_mip(source.view(), input.meaning));
            check_mip(fine, Values(source), input);
        }
        const Values wanted(source), found(decoded[level]);
        for (std::size_t i = 0; level == 0 && i < wanted.size(); ++i)
            is_all_grey = is_all_grey && (input.is_void(wanted[i]) || is_pure_grey(wanted[i]));
        if (level >= asked.bounded_levels) asked.max_error.reset();
        for (std::size_t i = 0; i < wanted.size(); ++i) {
            const std::string_view broken = broken_by(wanted[i], found[i], input, asked, is_all_grey);
            if (broken.empty()) continue;
            FAIL_CHECK(broken << " at texel " << i << ", from " << wanted[i][0] << " ... " << wanted[i].back() << " to "
                              << found[i][0] << " ... " << found[i].back());
            return;
        }
    }
}

void check_promises(const Input& input, const furl::Blob& blob, const Asked& asked, furl::Words public_codebook = {}) {
    std::vector<furl::AnyGrid> decoded(must(furl::inspect(blob.words())).levels);
    for (int level = 0; level < std::ssize(decoded); ++level)
        decoded[level] = must(furl::decode(blob.words(), level, {.threads = 1}, public_codebook));
    check_promises(input, decoded, asked);
}

/// Encodes, and while a budget, palette or codebook is refused as too small, takes the smallest that the error names.
/// Each may be named once. Nothing if the error names none, but another way.
template <class Options>
std::optional<furl::Blob> encode_at_least(const Input& input, Options& options) {
    options.color_space = input.meaning.color_space;
    options.execution.threads = 1;
    if constexpr (requires { options.no_data; }) options.no_data = input.meaning.no_data;
    if constexpr (requires { options.alpha_test; }) options.alpha_test = input.meaning.alpha_test;
    if constexpr (requires { options.max_value; }) options.max_value = input.meaning.max_value;
    for (std::set<const void*> raised;;) {
        auto blob = encode(input.grid.view(), options);
        if (blob) {
            double bpp = options.bpp;
            if constexpr (requires { options.coarse_bpp; }) bpp += bpp > 0 ? options.coarse_bpp : 0;
            if (bpp > 0) CHECK(8.0 * blob->size_bytes() <= bpp * input.grid.shape().texels());
            return *blob;
        }
        const std::string& message = blob.error().message;
        INFO(message);
        const auto says = [&](const char* words) { return message.find(words) != std::string::npos; };
        if (says("allow more colours") || says("different voids") || says("take a smaller block")) return std::nullopt;
        REQUIRE(says("smallest possible"));
        const double least = std::stod(message.substr(message.find_first_of("0123456789", message.find("smallest"))));
        const auto raise = [&]<class Field>(Field& field) {
            REQUIRE(raised.insert(&field).second);
            field = static_cast<Field>(least);
        };
        if constexpr (requires { options.colors; }) says("palette") ? raise(options.colors) : void();
        if constexpr (requires { options.codewords; }) says("codewords") ? raise(options.codewords) : void();
        if constexpr (requires { options.coarse_bpp; }) says("coarser") ? raise(options.coarse_bpp) : void();
        if (says("a budget") && !says("coarser")) raise(options.bpp);
    }
}

/// Half are too small for anything.
double draw_budget(Random& random) {
    return one_in(random, 2) ? 0.001 : 1 + 12 * random.unit();
}

Input draw_texture(Random& random, const furl::Shape& shape) {
    Input input = test::draw_input(random, shape, true);
    if (input.has_alpha() && one_in(random, 3)) input.meaning.alpha_test = pick(random, {0.25, 0.5, 0.75});
    return input;
}

furl::Shape draw_texture_shape(Random& random, int most_dimensions) {
    using furl::Scalar;
    const int dimensions = one_in(random, 3) ? 3 + random.below(most_dimensions - 2) : 2;
    const furl::TexelFormat format{
        pick(random, {Scalar::u8, Scalar::u8, Scalar::i8, Scalar::u16, Scalar::i16, Scalar::f32, Scalar::f32}),
        pick(random, {1, 2, 3, 4, 4})};
    return {format, dimensions, test::draw_extent(random, dimensions)};
}

/// With a budget for the mips, level 0 is as it would be alone, and the mips add no more than that.
template <class Options>
void check_coarse_budget(const Input& input, const furl::Blob& blob, Options options) {
    const double coarse_bpp = std::exchange(options.coarse_bpp, 0);
    if (coarse_bpp == 0) return;
    options.mips = false;
    const furl::Blob alone = must(encode(input.grid.view(), options));
    CHECK(must(furl::decode(alone.words())) == must(furl::decode(blob.words())));
    CHECK(8.0 * blob.size_bytes() <= 8.0 * alone.size_bytes() + coarse_bpp * input.grid.shape().texels());
}

TEST_CASE("rle keeps its promises on drawn inputs", "[promises]") {
    for_each_seed(400, [](Random& random) {
        Input input = draw_texture(random, draw_texture_shape(random, 3));
        furl::rle::Options options{.mips = one_in(random, 2)};
        if (one_in(random, 8)) {
            input.meaning.labels = options.labels = true;
            input.meaning.alpha_test = 0;
        } else {
            const int goal = random.below(3);
            if (goal == 1) options.max_error = input.span * pick(random, {0.01, 0.1, 3.0});
            if (goal == 2) options.bpp = draw_budget(random);
            if (one_in(random, 3)) options.colors = pick(random, {1, 2, 5, 60});
            if (one_in(random, 4)) options.coarse_bpp = draw_budget(random);
        }
        const auto blob = encode_at_least(input, options);
        if (!blob) return;
        Asked asked{.bounded_levels = options.coarse_bpp > 0 ? 1 : INT32_MAX};
        if (options.max_error > 0 || options.bpp + options.colors == 0) asked.max_error = options.max_error;
        check_promises(input, *blob, asked);
        check_coarse_budget(input, *blob, options);
    });
}

TEST_CASE("adaptive keeps its promises on drawn inputs", "[promises]") {
    for_each_seed(300, [](Random& random) {
        const Input input = draw_texture(random, draw_texture_shape(random, 4));
        furl::adaptive::Options options{.cell_size = pick(random, {0, 2, 4, 8}), .mips = one_in(random, 2)};
        const int goal = random.below(4);
        const double error = input.span * pick(random, {0.03, 0.3, 3.0});
        if (goal > 0)
            *std::array{&options.max_error, &options.rms_error, &options.bpp}[goal - 1] =
                goal < 3 ? error : draw_budget(random);
        for (int c = one_in(random, 2) ? 0 : 4; c < 4; ++c)
            options.empty_value[c] = input.white() * pick(random, {0.0, 0.5, 0.98});
        if (one_in(random, 5)) options.coarse_bpp = draw_budget(random);
        const auto blob = encode_at_least(input, options);
        REQUIRE(blob);
        check_promises(
            input, *blob,
            {goal < 2 ? std::optional(options.max_error) : std::nullopt, options.coarse_bpp > 0 ? 1 : INT32_MAX});
        check_coarse_budget(input, *blob, options);
    });
}

TEST_CASE("vq keeps its promises on drawn inputs, with borrowed codebooks too", "[promises]") {
    for_each_seed(200, [](Random& random) {
        furl::Shape shape = draw_texture_shape(random, 3);
        const Input first = draw_texture(random, shape);
        furl::vq::Options options{.codewords = pick(random, {0, 0, 1, 7, 64}), .mips = one_in(random, 2)};
        if (one_in(random, 3)) options.block = {pick(random, {1, 2, 8}), pick(random, {1, 4}), shape.dimensions - 1};
        if (one_in(random, 3)) options.bpp = draw_budget(random);
        const auto trained = encode_at_least(first, options);
        if (!trained) return;
        check_promises(first, *trained, {});

        INFO("with the codebook of another input");
        shape.extent = test::draw_extent(random, shape.dimensions);
        const Input second = draw_texture(random, shape);
        furl::vq::Options borrowing{.codebook_of = trained->words(), .mips = one_in(random, 2)};
        if (const auto blob = encode_at_least(second, borrowing)) check_promises(second, *blob, {});
    });
}

TEST_CASE("codebook keeps its promises on drawn inputs, with borrowed codebooks too", "[promises]") {
    for_each_seed(120, [](Random& random) {
        const auto draw_image = [&] {
            const furl::TexelFormat format{furl::Scalar::u8, pick(random, {1, 3, 3, 4})};
            return test::draw_input(random, {format, 2, test::draw_extent(random, 2)}, true, true);
        };
        const Input input = draw_image();
        furl::codebook::Options options{.bpp = one_in(random, 3) ? 0 : draw_budget(random),
                                        .block = pick(random, {0, 8, 16}),
                                        .error_map = !one_in(random, 3),
                                        .affine = one_in(random, 4),
                                        .mips = one_in(random, 2)};
        const auto blob = encode_at_least(input, options);
        REQUIRE(blob);
        check_promises(input, *blob, {});

        INFO("in a collection, after another image");
        furl::codebook::Collection collection({.block = options.block, .affine = false, .execution = {.threads = 1}});
        must(collection.add("first", draw_image().grid.view()));
        collection.options.no_data = input.meaning.no_data;
        const furl::NamedBlob added = must(collection.encode("second", input.grid.view()));
        check_promises(input, added.blob, {}, collection.public_codebooks()[0].blob.words());
    });
}

TEST_CASE("lightfield keeps its promises on drawn inputs", "[promises]") {
    for_each_seed(100, [](Random& random) {
        const furl::TexelFormat format{furl::Scalar::u8, 1 + random.below(4)};
        const Input input = test::draw_input(random, {format, 4, test::draw_extent(random, 4)}, false);
        furl::lightfield::Options options{.bpp = one_in(random, 2) ? 0 : draw_budget(random),
                                          .key_spacing = random.below(3)};
        const auto blob = encode_at_least(input, options);
        REQUIRE(blob);
        check_promises(input, *blob, {.keeps_alpha = options.bpp == 0});
    });
}

TEST_CASE("Both forms of heights keep their promises on drawn inputs", "[promises]") {
    using furl::Scalar;
    for_each_seed(400, [](Random& random) {
        const Scalar scalar =
            pick(random, {Scalar::u8, Scalar::i16, Scalar::i32, Scalar::f32, Scalar::f32, Scalar::f32, Scalar::f64});
        const Input input = test::draw_input(random, {{scalar, 1}, 2, test::draw_extent(random, 2)}, true);
        const auto no_data = input.meaning.no_data ? std::optional(input.meaning.no_data->channels.x) : std::nullopt;
        const double bound = input.span * pick(random, {0.0, 1e-7, 0.001, 0.05, 3.0});
        const bool shared_edges = one_in(random, 2), is_resident = scalar != Scalar::f64 && one_in(random, 2);
        const int layout = 1 + random.below(2);
        const furl::Blob blob =
            must(is_resident ? furl::height::resident::encode(
                                   input.grid.view(), {bound, no_data, shared_edges, true, {.threads = 1}, layout})
                             : furl::height::encode(input.grid.view(), {.max_error = bound,
                                                                        .no_data = no_data,
                                                                        .shared_edges = shared_edges,
                                                                        .execution = {.threads = 1},
                                                                        .layout = layout}));
        check_promises(input, {must(furl::decode(blob.words()))}, {bound});

        const Values fine(input.grid);
        if (furl::inspect(blob.words())->levels == 1) return;
        const Values mip(must(furl::decode(blob.words(), 1)));
        std::size_t wrong = 0;
        for (std::size_t i = 0; i < mip.size(); ++i) {
            double sum = 0, count = 0;
            for (int corner = 0; corner < 4; ++corner) {
                const glm::ivec4 at =
                    2 * furl::detail::position_of(i, mip.extent) + glm::ivec4(corner % 2, corner / 2, 0, 0);
                const Texel below = fine[furl::detail::index_of(glm::min(at, fine.extent - 1), fine.extent)];
                sum += input.is_void(below) ? 0 : below[0];
                count += input.is_void(below) ? 0 : 1;
            }
            const double slack = bound + (input.format().is_float() ? 2e-6 * std::max(std::abs(sum), input.span) : 1.5);
            wrong += input.is_void(mip[i]) == (count == 0) && !(std::abs(mip[i][0] - sum / count) > slack) ? 0 : 1;
        }
        CHECK(wrong == 0);

        if (!is_resident || scalar != Scalar::f32) return;
        const auto reader = must(furl::height::resident::Reader<float>::open(blob.words()));
        for (std::size_t i = 0; i < fine.size(); ++i) {
            const glm::vec2 uv = (glm::vec2(furl::detail::position_of(i, fine.extent)) + 0.5F) / glm::vec2(fine.extent);
            wrong += (reader.sample(uv, 0, {.filter = furl::Filter::nearest}).coverage == 0) == input.is_void(fine[i])
                         ? 0
                         : 1;
        }
        CHECK(wrong == 0);
    });
}

}  // namespace promises
