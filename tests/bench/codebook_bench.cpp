#include <furl/codebook/transforms.hpp>

#include "image_peers.hpp"
#include "shader_cost.hpp"
#include "support/corpus.hpp"
#include "support/failure.hpp"
#include "support/formats/source.hpp"
#include "support/gl/gpu_decode.hpp"
#include "support/imagery.hpp"

namespace bench {
namespace {

using support::must;
using Images = std::vector<furl::AnyGrid>;

const furl::Execution single_thread{.threads = 1};

Images read_aerial(const std::string& prefix) {
    Images images;
    for (const auto& path : test::corpus_files("aerial")) {
        if (path.filename().string().starts_with(prefix)) images.push_back(support::read_source(path).grid);
    }
    return images;
}

/// The shares of the blocks that are private and affine, in percent.
std::vector<std::string> block_shares(const furl::File& file, std::size_t images) {
    glm::dvec3 counts(0);
    for (std::size_t i = 0; i < images; ++i) {
        const auto info = must(furl::codebook::inspect(file.blobs[i].blob.words(), test::public_codebook_of(file, i)));
        counts += glm::dvec3(info.blocks, info.private_blocks, info.affine_blocks);
    }
    return {fixed(100 * counts.y / counts.x, 1), fixed(100 * counts.z / counts.x, 1)};
}

void collection_quality(const Images& images) {
    heading("codebook: the ten aerial images as one collection",
            {"`--bpp`", "bits a texel", "mean dB", "% private", "% affine", "peer", "its mean dB"});
    for (const auto& [bpp, peer, name] : {std::tuple(0.6, "small_bc1", "a shrunken BC1 (0.6)"),
                                          {2.0, "astc8", "ASTC 8x8 (2)"},
                                          {2.7, "bc1", "BC1 (4)"},
                                          {3.56, "astc6", "ASTC 6x6 (3.56)"}}) {
        double theirs = 0;
        for (const auto& path : test::corpus_files("aerial"))
            theirs += test::peer_psnr(path, peer) / static_cast<double>(images.size());
        const furl::File file = test::collect(images, {.bpp = bpp});
        const auto shares = block_shares(file, images.size());
        row({fixed(bpp, 2), fixed(test::file_bpp(images, file), 3), fixed(test::mean_psnr(images, file), 2), shares[0],
             shares[1], name, fixed(theirs, 2)});
    }
}

void sharing(const Images& tiles) {
    heading("codebook: the six valley tiles without error maps, at equal PSNR",
            {"mean dB", "bits a texel alone", "together", "% smaller"});
    for (const auto& [bpp, block] : {std::pair(0.35, 16), {0.7, 8}, {1.0, 8}}) {
        const auto options = [block = block](double budget) {
            return furl::codebook::Options{.bpp = budget, .block = block, .error_map = false};
        };
        double psnr = 0, alone = 0;
        for (const furl::AnyGrid& tile : tiles) {
            const furl::File file = test::collect({tile}, options(bpp), false);
            psnr += test::mean_psnr({tile}, file) / static_cast<double>(tiles.size());
            alone += test::file_bpp({tile}, file) / static_cast<double>(tiles.size());
        }
        double too_few = 0.74 * bpp, together = alone;
        for (int step = 0; step < 5; ++step) {
            const double middle = (too_few + together) / 2;
            (test::mean_psnr(tiles, test::collect(tiles, options(middle))) < psnr ? too_few : together) = middle;
        }
        row({fixed(psnr, 2), fixed(alone, 3), fixed(together, 3), fixed(100 * (1 - together / alone), 0)});
    }
}

void affine_gain(const furl::AnyGrid& town) {
    heading("codebook: 1024 x 1024 texels of turned copies of one patch of the town",
            {"`--bpp`", "dB", "% affine", "dB with `--no-affine`, the better of both blocks"});
    const Images image{test::turned_copies(town, 1024)};
    for (const double bpp : {0.5, 1.0, 2.0}) {
        const furl::File file = test::collect(image, {.bpp = bpp}, false);
        const auto plain = [&](int block) {
            return test::mean_psnr(image, test::collect(image, {.bpp = bpp, .block = block, .affine = false}, false));
        };
        row({fixed(bpp, 1), fixed(test::mean_psnr(image, file), 2), block_shares(file, 1)[1],
             fixed(std::max(plain(16), bpp > 0.55 ? plain(8) : 0), 2)});
    }
}

void affine_time() {
    heading("codebook: the time of the affine search at 2 bits, on one thread",
            {"image", "seconds", "dB", "seconds with `--no-affine`", "dB"});
    for (const char* name : {"textures/normal-map", "maps/linz-wellington-relief", "aerial/swiss-town"}) {
        const Images image{support::read_source(test::corpus() / (std::string(name) + ".png")).grid};
        furl::File with, without;
        const auto job = [&](bool affine, furl::File& file) -> Job {
            return [&, affine] {
                file = test::collect(image, {.bpp = 2, .affine = affine, .execution = single_thread}, false);
            };
        };
        const std::vector<double> times = race({job(true, with), job(false, without)}, 3);
        row({name, fixed(times[0], 2), fixed(test::mean_psnr(image, with), 2), fixed(times[1], 2),
             fixed(test::mean_psnr(image, without), 2)});
    }
}

void search_speed(const Images& tiles) {
    namespace detail = furl::codebook::detail;
    const furl::codebook::Options options{.bpp = 0.7, .error_map = false};
    const furl::File file = test::collect(tiles, options);
    detail::Atlas atlas(false);
    atlas.append(test::public_codebook_of(file, 0).subspan(detail::first_shelf_word));
    detail::Workers workers(single_thread);
    const detail::Blocks blocks(detail::Pyramid(tiles[2].view(), false, {furl::ColorSpace::srgb}, workers), 8);
    const auto search = [&](bool exhaustive) -> Job {
        return [&, exhaustive] {
            const detail::Search index(blocks, exhaustive, workers);
            detail::Matches(blocks, index).search(atlas, 0, workers);
        };
    };
    const std::vector<double> times = race({search(false), search(true)});
    furl::codebook::Options exhaustive = options;
    exhaustive.exhaustive = true;
    heading(
        "codebook: searching " + std::to_string(8 * atlas.shelves()) + " entries for one tile, descriptors included",
        {"search", "ms", "mean dB of the valley at 0.7 bits, without error maps"});
    row({"by descriptor", fixed(1e3 * times[0], 0), fixed(test::mean_psnr(tiles, file), 2)});
    row({"exhaustive", fixed(1e3 * times[1], 0), fixed(test::mean_psnr(tiles, test::collect(tiles, exhaustive)), 2)});
}

/// Each tile is one of the images, moved so that no two have the same blocks. Blobs are dropped as they come.
void encode_many(const Images& images, std::size_t count) {
    const auto tile = [&](std::size_t i) {
        const furl::AnyView whole = images[i % images.size()].view();
        const auto shift = static_cast<int>(i / images.size());
        const glm::ivec4 origin(shift, shift / 2, 0, 0);
        return furl::AnyView(whole.at(origin), {whole.shape.format, 2, whole.shape.extent - origin}, whole.pitches);
    };
    furl::codebook::Collection collection({.bpp = 2, .execution = single_thread});
    {
        furl::codebook::Survey survey(collection.options);
        for (std::size_t i = 0; i < count; ++i) must(survey.observe(tile(i)));
        must(collection.prepare(survey));
    }
    for (std::size_t i = 0; i < count; ++i) must(collection.add("", tile(i)));
}

void encoding_speed(const Images& images) {
    heading("codebook: encoding at 2 bits on one thread, training included", {"", "seconds a tile", "MiB at the peak"});
    for (const std::size_t count : {10, 100}) {
        double seconds = 0;
        const double memory = peak_memory([&] { seconds = race({[&] { encode_many(images, count); }}, 1)[0]; });
        row({std::to_string(count) + " tiles", fixed(seconds / static_cast<double>(count), 2),
             fixed(memory / (1 << 20), 0)});
    }
    double seconds = 0;
    for (const furl::AnyGrid& image : images) seconds += race({astcenc_encoder(to_rgba(image), 8)}, 1)[0];
    row({"astcenc 8x8 medium", fixed(seconds / static_cast<double>(images.size()), 2), ""});
}

furl::gl::Texture native_bc1(const furl::AnyGrid& image) {
    constexpr GLenum bc1 = 0x83F0;
    std::vector<unsigned char> blocks(image.shape().texels() / 2);
    compress_bc1(to_rgba(image).view(), blocks.data());
    auto texture = furl::gl::detail::Access::new_texture(support::current_gl(), furl::gl::detail::texture_2d);
    glCompressedTexImage2D(GL_TEXTURE_2D, 0, bc1, image.shape().extent.x, image.shape().extent.y, 0,
                           static_cast<GLsizei>(blocks.size()), blocks.data());
    return texture;
}

void shader_cost(const Images& tiles) {
    heading("codebook: time over native BC1 with the same filter, and words fetched, on " + support::gl_description(),
            {"at 2.7 bits", "specialised", "buffer texture", "general", "buffer texture", "words, mean / worst"});
    const furl::File file = test::collect({tiles[2]}, {.bpp = 2.7}, false);
    const furl::Words image = file.blobs[0].blob.words(), book = test::public_codebook_of(file, 0);
    std::vector<std::uint32_t> both(image.begin(), image.end());
    both.insert(both.end(), book.begin(), book.end());
    const furl::gl::Texture native = native_bc1(tiles[2]);
    for (const bool error_map : {true, false}) {
        const auto setup = [&](const support::Program& program) {
            set_grid(program, "t.grid", image);
            glUniform1ui(program.uniform("t.public_base"), static_cast<GLuint>(image.size()));
            glUniform1ui(program.uniform("t.blocks"), image[8]);
            glUniform1ui(program.uniform("t.shelves"), image[9]);
            glUniform3uiv(program.uniform("t.parts"), 1, &image[12]);
            glUniform2uiv(program.uniform("t.errors"), 1, &image[15]);
        };
        const std::string declarations =
            "uniform FurlCodebook t; FurlCodebook chosen() { FurlCodebook c = t; c.error_map = " +
            std::string(error_map ? "true" : "false") + "; return c; }";
        const ShaderCost made(both, must(furl::shader_for(image)) + declarations, setup, {2048, 2048});
        const ShaderCost general(both, support::shader_text({furl::Codec::codebook}) + declarations, setup,
                                 {2048, 2048});
        for (const bool linear : {false, true}) {
            const std::string call = std::string(linear ? "furl_codebook_linear" : "furl_codebook_nearest") +
                                     "(words, words, chosen(), uv, 0)";
            const auto times = race({made.native_job(native, linear ? GL_LINEAR : GL_NEAREST),
                                     made.job(call, Storage::texture), made.job(call, Storage::buffer_texture),
                                     general.job(call, Storage::texture), general.job(call, Storage::buffer_texture)},
                                    5);
            row({std::string(linear ? "bilinear" : "nearest") + (error_map ? "" : ", error map off"),
                 fixed(times[1] / times[0], 1), fixed(times[2] / times[0], 1), fixed(times[3] / times[0], 1),
                 fixed(times[4] / times[0], 1), made.words_fetched(call)});
        }
    }
}

}  // namespace

void codebooks() {
    const Images all = read_aerial(""), valley = read_aerial("swiss-valley");
    collection_quality(all);
    sharing(valley);
    affine_gain(read_aerial("swiss-town").at(0));
    affine_time();
    search_speed(valley);
    encoding_speed(all);
    shader_cost(valley);
}

}  // namespace bench
