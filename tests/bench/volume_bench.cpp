#include <random>

#if FURL_HAS_NANOVDB
#include <nanovdb/util/GridBuilder.h>
#endif

#include <furl/furl.hpp>
#include "shader_cost.hpp"
#include "support/corpus.hpp"
#include "support/failure.hpp"
#include "support/formats/source.hpp"
#include "support/gl/gpu_decode.hpp"

namespace bench {
namespace {

using support::must;
namespace adaptive = furl::adaptive;

constexpr std::array byte_volumes{"bonsai-ct.nii.gz", "engine_256x256x128_uint8.raw", "frogtissue.mhd"};

furl::AnyGrid read_volume(const std::string& name) {
    return support::read_source(test::corpus() / "volumes" / name).grid;
}

std::string ratio_text(const furl::AnyGrid& grid, const furl::Blob& blob) {
    return fixed(static_cast<double>(grid.shape().bytes()) / static_cast<double>(blob.size_bytes()), 1);
}

std::string ratio_and_psnr(const furl::AnyGrid& grid, const furl::Blob& blob) {
    const furl::Difference difference = must(furl::compare(grid.view(), must(furl::decode(blob.words())).view()));
    if (difference.max_error == 0) return ratio_text(grid, blob) + ", exact";
    if (grid.shape().dimensions == 2) return ratio_text(grid, blob) + ", " + fixed(difference.psnr(), 1) + " dB";
    return ratio_text(grid, blob) + ", " + fixed(difference.psnr_over_range(), 1) + " dB, RMS " +
           fixed(difference.rms_error(), 2);
}

/// The share of the atlas that blocks cover.
std::string fill_text(const furl::Blob& blob) {
    const auto view = must(adaptive::detail::View::open(blob.words()));
    const furl::Shape atlas = view.atlas().texels.shape;
    std::vector<bool> seen(atlas.texels());
    double covered = 0;
    furl::detail::for_each_position(view.cells().count(view.extent(0)), [&](glm::ivec4 cell) {
        const auto entry = view.entry_at(cell << view.cells().shift, 0);
        auto is_seen = seen[furl::detail::index_of({entry.origin, 0}, atlas.extent)];
        covered += is_seen ? 0 : static_cast<double>(furl::detail::count_of(view.cells().block(entry.scale)));
        is_seen = true;
    });
    return fixed(100 * covered / static_cast<double>(atlas.texels()), 0) + "%";
}

void volume_sizes() {
    heading("Volumes: ratio to the raw voxels, and atlas fill",
            {"volume", "rle", "adaptive", "`--max-error 8`", "vq", "`--bpp 1`"});
    for (const char* name : {byte_volumes[0], byte_volumes[1], byte_volumes[2], "head-ct.mha", "stent-ct.nrrd"}) {
        const furl::AnyGrid grid = read_volume(name);
        const furl::Blob exact = must(adaptive::encode(grid.view()));
        const furl::Blob lossy = must(adaptive::encode(grid.view(), {.max_error = 8}));
        row({name, ratio_text(grid, must(furl::rle::encode(grid.view()))),
             ratio_text(grid, exact) + ", " + fill_text(exact), ratio_text(grid, lossy) + ", " + fill_text(lossy),
             ratio_and_psnr(grid, must(furl::vq::encode(grid.view()))),
             ratio_and_psnr(grid, must(furl::vq::encode(grid.view(), {.bpp = 1})))});
    }
    heading("adaptive: foliage, with ratio, PSNR and atlas fill", {"input", "`--max-error 8`", "`--max-error 24`"});
    const furl::AnyGrid grid = support::read_source(test::corpus() / "textures/foliage-pine-rgba.png").grid;
    std::vector<std::string> cells{"foliage-pine-rgba"};
    for (const double bound : {8, 24}) {
        const furl::Blob blob = must(adaptive::encode(grid.view(), {.max_error = bound}));
        cells.push_back(ratio_and_psnr(grid, blob) + ", " + fill_text(blob));
    }
    row(cells);
}

void volume_encoding() {
    Table table("Volumes: encoding on one thread", {"Mvoxel/s", "zlib 6", "rle", "adaptive", "`--max-error 8`", "vq",
                                                    "largest peak memory, input included, over input"});
    for (const char* name : byte_volumes) {
        const furl::AnyGrid grid = read_volume(name);
        const furl::Execution one{.threads = 1};
        const std::vector<Job> jobs{[&] {
                                        furl::detail::deflate_bytes({grid.data(), grid.shape().bytes()});
                                    },
                                    [&] { must(furl::rle::encode(grid.view(), {.execution = one})); },
                                    [&] { must(adaptive::encode(grid.view(), {.execution = one})); },
                                    [&] { must(adaptive::encode(grid.view(), {.max_error = 8, .execution = one})); },
                                    [&] { must(furl::vq::encode(grid.view(), {.execution = one})); }};
        double memory = 0;
        for (std::size_t i = 1; i < jobs.size(); ++i) memory = std::max(peak_memory(jobs[i]), memory);
        std::vector<double> values = race(jobs, 1);
        for (double& value : values) value = static_cast<double>(grid.shape().texels()) / value / 1e6;
        values.push_back(1 + memory / static_cast<double>(grid.shape().bytes()));
        table.add(name, values);
    }
}

void random_access() {
    Table table("Volumes: random reads on the CPU",
                {"Mread/s", "rle", "adaptive", "vq", "NanoVDB at 8 bits", "NanoVDB's ratio"});
    for (const char* name : byte_volumes) {
        const furl::AnyGrid grid = read_volume(name);
        std::mt19937 random(1);
        std::vector<glm::ivec3> places(1000000);
        for (glm::ivec3& at : places)
            at = glm::ivec3(furl::detail::position_of(random() % grid.shape().texels(), grid.shape().extent));
        volatile float sink = 0;
        const auto reading = [&](auto read) -> Job {
            return [&, read] {
                for (const glm::ivec3 at : places) sink = read(at);
            };
        };
        const auto fetching = [&](const auto& reader) {
            return reading([reader](glm::ivec3 at) { return static_cast<float>(reader.fetch(at)); });
        };
        const std::array blobs{must(furl::rle::encode(grid.view())), must(adaptive::encode(grid.view())),
                               must(furl::vq::encode(grid.view()))};
        std::vector<Job> jobs{fetching(must(furl::rle::Reader<std::uint8_t, 3>::open(blobs[0].words()))),
                              fetching(must(adaptive::Reader<std::uint8_t, 3>::open(blobs[1].words()))),
                              fetching(must(furl::vq::Reader<std::uint8_t, 3>::open(blobs[2].words()))),
                              {}};
        double peer_bytes = NAN;
#if FURL_HAS_NANOVDB
        nanovdb::GridBuilder<float, nanovdb::Fp8> builder(0.0F);
        auto writer = builder.getAccessor();
        furl::detail::for_each_position(grid.shape().extent, [&, view = grid.view()](glm::ivec4 at) {
            if (const int value = std::to_integer<int>(*view.at(at)); value != 0)
                writer.setValue({at.x, at.y, at.z}, static_cast<float>(value));
        });
        const auto handle = builder.getHandle<>();
        peer_bytes = static_cast<double>(handle.size());
        jobs.back() = reading([tree = &handle.grid<nanovdb::Fp8>()->tree()](glm::ivec3 at) {
            return tree->getValue({at.x, at.y, at.z});
        });
#endif
        std::vector<double> values = race(jobs, 9);
        for (double& value : values) value = 1 / value;
        values.push_back(static_cast<double>(grid.shape().bytes()) / peer_bytes);
        table.add(name, values);
    }
}

void adaptive_in_shaders() {
    const furl::AnyGrid grid = read_volume(byte_volumes[0]);
    const furl::Blob blob = must(adaptive::encode(grid.view()));
    const auto textures = must(furl::gl::upload_adaptive(support::current_gl(), blob.words()));
    const auto dense = must(furl::gl::expand(support::current_gl(), must(furl::rle::encode(grid.view())).words()));
    const auto setup = [&](const support::Program& program) {
        set_grid(program, "t.grid", blob.words());
        glUniform1ui(program.uniform("t.sizes"), blob.words()[8]);
        glUniform1ui(program.uniform("t.cells"), blob.words()[13]);
        program.bind("atlas", 2, textures.atlas);
    };
    // Both take 512 steps through the volume. The second first leaps over the cells that are empty.
    const std::string declarations = R"(
        uniform FurlAdaptive t;
        uniform sampler3D atlas;
        vec4 march_dense(sampler3D volume, vec2 uv) {
            float sum = 0.0;
            for (float z = 0.5; z < 512.0; z += 1.0) sum += textureLod(volume, vec3(uv, z / 512.0), 0.0).x;
            return vec4(sum / 512.0);
        }
        vec4 march_cells(FURL_WORDS words, vec2 uv) {
            float sum = 0.0;
            for (float z = 0.5; z < 512.0;) {
                FurlAdaptiveCell cell;
                do {
                    cell = furl_adaptive_cell(words, t, vec3(uv, z / 512.0), 0);
                    if (cell.empty) z = max(ceil(cell.upper.z * 512.0 - 0.5) + 0.5, z + 1.0);
                } while (cell.empty && z < 512.0);
                do {
                    sum += furl_adaptive_clamped(words, atlas, t, vec3(uv, z / 512.0), 0).x;
                    z += 1.0;
                } while (z < cell.upper.z * 512.0);
            }
            return vec4(sum / 512.0);
        })";
    Table table("adaptive: time over a dense 3D texture, for bonsai-ct on " + support::gl_description(),
                {"work", "specialised", "buffer texture", "general", "buffer texture"});
    const auto compare = [&](const char* name, int side, const std::string& native, const std::string& ours) {
        const ShaderCost made(blob.words(), must(furl::shader_for(blob.words())) + declarations, setup, {side, side});
        const ShaderCost general(blob.words(), support::shader_text({furl::Codec::adaptive}) + declarations, setup,
                                 {side, side});
        const std::vector<double> times =
            race({made.native_job(dense, GL_LINEAR, native), made.job(ours, Storage::texture),
                  made.job(ours, Storage::buffer_texture), general.job(ours, Storage::texture),
                  general.job(ours, Storage::buffer_texture)},
                 5);
        table.add(name, {times[1] / times[0], times[2] / times[0], times[3] / times[0], times[4] / times[0]});
    };
    compare("a trilinear sample, 1 word", 2048, "texture(native, vec3(uv, 0.4 + 0.1 * uv.x))",
            "furl_adaptive_clamped(words, atlas, t, vec3(uv, 0.4 + 0.1 * uv.x), 0)");
    compare("a ray march that skips empty cells", 256, "march_dense(native, uv)", "march_cells(words, uv)");
}

}  // namespace

void volumes() {
    volume_sizes();
    volume_encoding();
    random_access();
    adaptive_in_shaders();
}

}  // namespace bench
