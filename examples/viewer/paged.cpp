#include "paged.hpp"

#include <imgui.h>

#include "support/failure.hpp"
#include "support/stopwatch.hpp"

namespace viewer {
namespace {

using support::must;

constexpr const char* in_place_glsl = R"(
vec4 @_sampled(vec2 uv, vec2 ddx, vec2 ddy, float lod) { return @_linear(uv, lod); })";

// Voids are zeros in the cache, so they darken what they are blended with, as far as they lower its alpha.
constexpr const char* cached_glsl = R"(
uniform sampler2D @_cache;
uniform bool @_has_voids;
vec4 @_sampled(vec2 uv, vec2 ddx, vec2 ddy, float lod) {
    vec4 texel = furl_tiles_cached_grad(@_words, @_cache, @, uv, ddx, ddy);
    return @_has_voids ? vec4(texel.rgb / max(texel.a, 1e-6), texel.a) : texel;
})";

// Each overview has a tint, and each of its resident tiles an outline.
constexpr const char* residency_glsl = R"(
uniform bool @_shows_residency;
vec4 @_filtered(vec2 uv, vec2 ddx, vec2 ddy, float lod) { return @_sampled(uv, ddx, ddy, lod); }
vec3 @_marked(vec3 color, vec2 uv, vec2 ddx, vec2 ddy) {
    if (!@_shows_residency) return color;
    int overview = furl_tiles_overview(@_words, @, uv, 0);
    int side = int(@.side) << overview;
    vec2 scale = vec2(@.grid.extent.xy) / float(side), within = fract(vec2(@.origin % side) / float(side) + uv * scale);
    vec2 pixels = min(within, 1.0 - within) / ((abs(ddx) + abs(ddy)) * scale);
    vec3 tint = false_color(fract(0.19 * float(overview)));
    return min(pixels.x, pixels.y) < 1.0 ? 0.5 * tint : mix(color, tint, 0.4);
})";

std::size_t cache_texel_bytes(furl::TexelFormat format) {
    constexpr std::size_t with_its_second_level = 5;  // four channels, and a quarter more
    return with_its_second_level * format.channel_bits() / 8;
}

furl::PagerOptions options_for(const Document& document, bool with_cache) {
    const furl::Shape& shape = document.info.shape;
    furl::PagerOptions options{document.budget_bytes};
    if (with_cache) {
        // Its texels take several times the room of the compressed ones.
        const double texels =
            0.75 * static_cast<double>(options.pool_bytes) / static_cast<double>(cache_texel_bytes(shape.format));
        const int limit = std::min(support::current_gl().limits.texture_2d, 16384);
        options.cache_side = std::clamp(static_cast<int>(std::sqrt(texels)) / 2 * 2, 2, limit);
        options.pool_bytes /= 4;
        if (options.cache_side < furl::detail::Cache::slot_side(document.tiles->tiling()))
            throw support::Failure(document.name, "there is no room for a cache: raise --budget");
    }
    // More than this would stay empty even if nothing were compressed.
    const double ample = 4 * static_cast<double>(shape.bytes()) + (8 << 20);
    options.pool_bytes = static_cast<std::size_t>(std::min(static_cast<double>(options.pool_bytes), ample));
    return options;
}

furl::Pager open_pager(const Document& document, bool with_cache) {
    auto pager = furl::Pager::open(document.tiles->file(), options_for(document, with_cache));
    if (!pager && (with_cache || pager.error().code == furl::ErrorCode::too_large))
        throw support::Failure(document.name, pager.error().message + ": raise --budget");
    return must(std::move(pager), document.name);
}

}  // namespace

Paged::Paged(const Document& document, bool with_cache)
    : name_(document.name),
      file_(document.tiles),
      pager_(open_pager(document, with_cache)),
      textures_(must(furl::gl::Tiles::open(support::current_gl(), pager_), name_)),
      shader_start_(viewer::shader_start(must(furl::shader_for(pager_.tile_set()), name_))) {}

bool Paged::load() {
    constexpr double most_seconds = 0.01;
    const std::size_t before = tiles_read_;
    const support::Stopwatch stopwatch;
    for (std::vector<furl::TileId> next; stopwatch.seconds() < most_seconds && !(next = pager_.missing(1)).empty();
         ++tiles_read_) {
        if (const auto added = pager_.add(next[0], file_->file().read(next[0])); !added)
            support::warn(name_, added.error().message + "; a coarser tile is shown in its place");
    }
    must(textures_.update(pager_), name_);
    return tiles_read_ > before || !pager_.fills().empty();
}

void Paged::show_figures(const char* label) const {
    const auto mib = [](std::size_t bytes) { return static_cast<double>(bytes) / (1 << 20); };
    const std::size_t pool = pager_.words().size_bytes(), side = pager_.options().cache_side;
    ImGui::TextWrapped("%s: %.1f MiB of %.1f in use, after %zu tiles were read", label, mib(pool - pager_.free_bytes()),
                       mib(pool), tiles_read_);
    if (side > 0) ImGui::Text("Its cache: %.1f MiB", mib(side * side * cache_texel_bytes(pager_.tile_set().format)));
}

PagedTexels::PagedTexels(Document document, std::string name, int first_unit)
    : document_(std::move(document)),
      name_(std::move(name)),
      first_unit_(first_unit),
      texels_(Texels::paged(document_, name_, first_unit)),
      paged_(document_, false) {}

std::string PagedTexels::glsl() const {
    const bool is_cached = paged_.pager().options().cache_side > 0;
    return paged_.shader_start() + texels_.glsl() +
           support::fill_in(std::string(is_cached ? cached_glsl : in_place_glsl) + residency_glsl, name_, 2);
}

void PagedTexels::bind(const support::Program& program, glm::ivec2 origin) const {
    constexpr int cache_unit = 4;
    texels_.bind(program);
    program.bind((name_ + "_words").c_str(), first_unit_, paged_.textures().words());
    if (const furl::gl::Texture& cache = paged_.textures().cache(); cache.name() != 0)
        program.bind((name_ + "_cache").c_str(), cache_unit, cache);
    glUniform2i(program.uniform((name_ + "_origin").c_str()), origin.x, origin.y);
    program.set((name_ + "_has_voids").c_str(), document_.has_voids() && !document_.info.has_alpha());
    program.set((name_ + "_shows_residency").c_str(), shows_residency_);
}

void PagedTexels::update(const Input& input) {
    if (input.key == 'v') shows_residency_ = !shows_residency_;
    if (input.key == 't' && offers_cache()) wants_cache_ = !wants_cache_;
    const bool is_cached = paged_.pager().options().cache_side > 0;
    if (wants_cache_ == is_cached) return;
    wants_cache_ = is_cached;  // unless the change succeeds
    paged_ = Paged(document_, !is_cached);
    wants_cache_ = !is_cached;
}

void PagedTexels::controls() {
    paged_.show_figures("The image's pool");
    if (offers_cache()) ImGui::Checkbox("through the cache", &wants_cache_);
    ImGui::Checkbox("resident tiles", &shows_residency_);
}

void PagedTexels::add_keys(Keys& keys) const {
    if (offers_cache()) keys.emplace_back("t", "cache or in place");
    keys.emplace_back("v", "resident tiles");
}

}  // namespace viewer
