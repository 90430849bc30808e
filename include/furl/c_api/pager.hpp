// The C API's pager.
#pragma once

#include "../pager.hpp"
#include "tiles.hpp"

struct furl_pager {
    explicit furl_pager(furl::Pager opened)
        : pager(std::move(opened)), view(furl::detail::PagerAccess::view_of(pager)) {}

    furl::Pager pager;
    furl::detail::TilesView view;
    std::vector<furl_change> changes;
    std::vector<furl_fill> fills;
};

namespace furl::c_api::detail {

inline Result<PagerOptions> pager_options_of(const furl_pager_options* given) {
    const auto read = read_sized(given, "furl_pager_options", offsetof(furl_pager_options, reserved));
    if (!read) return read.error();
    PagerOptions options{.cache_side = read->cache_side};
    if (read->pool_bytes != 0) options.pool_bytes = read->pool_bytes;
    if (read->fills_per_frame != 0) options.fills_per_frame = read->fills_per_frame;
    if (read->anisotropy != 0) options.anisotropy = read->anisotropy;
    return options;
}

inline Result<void> add_tile(furl_pager& to, const furl_tile& tile, const Result<Blob>& blob) {
    const auto id = from_c(tile);
    if (!id) return id.error();
    return to.pager.add(*id, blob);
}

}  // namespace furl::c_api::detail

// NOLINTBEGIN(misc-definitions-in-headers): one file includes this.

furl_status furl_pager_open(const furl_tile_set* set, const furl_pager_options* options, furl_pager** pager,
                            furl_error* error) {
    using namespace furl::c_api::detail;
    return guarded(error, {set}, pager, [&]() -> furl::Result<std::unique_ptr<furl_pager>> {
        const auto tiles = from_c(set);
        const auto given = tiles ? pager_options_of(options) : tiles.error();
        auto opened = given ? furl::Pager::open(*tiles, *given) : given.error();
        if (!opened) return opened.error();
        return std::make_unique<furl_pager>(std::move(*opened));
    });
}

void furl_pager_free(furl_pager* pager) {
    delete pager;
}

furl_status furl_pager_want(furl_pager* pager, furl_tile tile, furl_error* error) {
    using namespace furl::c_api::detail;
    return guarded(error, {pager}, [&]() -> furl::Result<void> {
        if (const auto id = from_c(tile)) pager->pager.want(*id);
        return {};
    });
}

furl_status furl_pager_want_window(furl_pager* pager, int32_t overview, furl_window window, furl_error* error) {
    using namespace furl::c_api::detail;
    return guarded(error, {pager}, [&]() -> furl::Result<void> {
        const auto wanted = from_c(window);
        if (!wanted) return wanted.error();
        pager->pager.want(overview, *wanted);
        return {};
    });
}

furl_status furl_pager_want_feedback(furl_pager* pager, const uint32_t* words, size_t count, furl_error* error) {
    return furl::c_api::detail::guarded(error, {pager, words}, [&] {
        pager->pager.want(furl::Words(words, count));
        return furl::Result<void>();
    });
}

furl_status furl_pager_missing(furl_pager* pager, furl_tile* tiles, size_t most, size_t* count, furl_error* error) {
    if (count != nullptr) *count = 0;
    return furl::c_api::detail::guarded(error, {pager, tiles, count}, [&] {
        for (const furl::TileId& tile : pager->pager.missing(most))
            tiles[(*count)++] = {tile.overview, {tile.at.x, tile.at.y, 0}};
        return furl::Result<void>();
    });
}

furl_status furl_pager_add(furl_pager* pager, furl_tile tile, const furl_blob* blob, furl_error* error) {
    using namespace furl::c_api::detail;
    return guarded(error, {pager},
                   [&] { return add_tile(*pager, tile, blob != nullptr ? *blob->words : furl::Blob()); });
}

furl_status furl_pager_cancel(furl_pager* pager, furl_tile tile, furl_error* error) {
    using namespace furl::c_api::detail;
    return guarded(error, {pager}, [&] { return add_tile(*pager, tile, Workers::cancellation()); });
}

furl_status furl_pager_finish_frame(furl_pager* pager, const furl_change** changes, size_t* count, furl_error* error) {
    using namespace furl::c_api::detail;
    if (count != nullptr) *count = 0;
    return guarded(error, {pager, changes, count}, [&] {
        pager->changes.clear();
        pager->fills.clear();
        for (const auto& change : pager->pager.finish_frame())
            pager->changes.push_back({change.first_word, change.words.size()});
        for (const auto& fill : pager->pager.fills())
            pager->fills.push_back({fill.level, to_c(fill.window), fill.overview, {fill.first.x, fill.first.y, 0}});
        *changes = pager->changes.data();
        *count = pager->changes.size();
        return furl::Result<void>();
    });
}

const furl_fill* furl_pager_fills(const furl_pager* pager, size_t* count) {
    if (count != nullptr) *count = pager != nullptr ? pager->fills.size() : 0;
    return pager != nullptr ? pager->fills.data() : nullptr;
}

const uint32_t* furl_pager_words(const furl_pager* pager, size_t* count) {
    const furl::Words words = pager != nullptr ? pager->pager.words() : furl::Words();
    if (count != nullptr) *count = words.size();
    return words.data();
}

furl_status furl_pager_fetch(const furl_pager* pager, const int32_t* at, int32_t overview, void* texel,
                             furl_error* error) {
    return furl::c_api::detail::guarded(error, {pager, at, texel}, [&] {
        pager->view.fetch({at[0], at[1]}, overview, static_cast<std::byte*>(texel));
        return furl::Result<void>();
    });
}

furl_status furl_pager_sample(const furl_pager* pager, const double* uv, float lod, int32_t filter, float* color,
                              furl_error* error) {
    using namespace furl::c_api::detail;
    return guarded(error, {pager, uv, color}, [&]() -> furl::Result<void> {
        const auto sampler = (filter & FURL_FILTER_REPEAT) == 0 ? sampler_of(filter) : invalid("tiles do not repeat");
        if (!sampler) return sampler.error();
        const glm::vec4 found = pager->view.sample({uv[0], uv[1]}, lod, sampler->filter);
        std::copy_n(&found.x, 4, color);
        return {};
    });
}

furl_status furl_pager_normal(const furl_pager* pager, const double* uv, int32_t overview, const float* spacing,
                              float* normal, furl_error* error) {
    using namespace furl::c_api::detail;
    return guarded(error, {pager, uv, spacing, normal}, [&]() -> furl::Result<void> {
        if (!holds_heights(pager->view.info().codec))
            return furl::Error{furl::ErrorCode::unsupported, "only heights have normals"};
        const glm::vec3 found = pager->view.normal({uv[0], uv[1]}, overview, {spacing[0], spacing[1]});
        std::copy_n(&found.x, 3, normal);
        return {};
    });
}

// NOLINTEND(misc-definitions-in-headers)
