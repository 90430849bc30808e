#include <furl/furl.hpp>
#include "image_peers.hpp"
#include "support/corpus.hpp"
#include "support/failure.hpp"
#include "support/formats/source.hpp"
#include "support/positions.hpp"

namespace bench {
namespace {

using support::must;

/// As the peers take them: RGBA, with the edge repeated to whole blocks of BC1 if `whole_blocks`.
std::vector<furl::AnyGrid> peer_views(const furl::AnyGrid& field, bool whole_blocks) {
    const glm::ivec4 extent = field.shape().extent;
    const glm::ivec2 size = whole_blocks ? (glm::ivec2(extent) + 3) / 4 * 4 : glm::ivec2(extent);
    std::vector<furl::AnyGrid> views;
    for (const glm::ivec4 place : support::Positions(glm::ivec4(1, 1, extent.z, extent.w))) {
        furl::AnyGrid view({field.shape().format, 2, {size, 1, 1}});
        const furl::AnyView from = field.view();
        const furl::MutableAnyView to = view.mutable_view();
        for (const glm::ivec4 at : support::Positions(view.shape().extent))
            std::memcpy(to.at(at), from.at(glm::min(place + at, extent - 1)), view.shape().format.bytes());
        views.push_back(to_rgba(view));
    }
    return views;
}

template <class Through>
void peer_row(const std::string& name, double bpp, const std::vector<furl::AnyGrid>& views, Through&& through) {
    double squares = 0;
    for (const furl::AnyGrid& view : views) {
        const std::optional<furl::AnyGrid> decoded = through(view);
        if (!decoded) return;
        squares += std::pow(must(furl::compare(view.view(), decoded->view())).rms_error(3), 2);
    }
    row({name, fixed(bpp, 2), fixed(10 * std::log10(255 * 255 * static_cast<double>(views.size()) / squares), 1), "",
         ""});
}

void light_field_curve(const std::string& name, const furl::AnyGrid& field) {
    heading(name + ": size and quality", {"codec", "bits a texel", "dB", "keys", "their share"});
    const auto texels = static_cast<double>(field.shape().texels());
    const auto file_bytes = [&](const furl::Blob& blob) { return must(furl::save_to_memory({{{name, blob}}})).size(); };
    const auto add = [&](const std::string& codec, const furl::Blob& blob, const std::string& keys,
                         const std::string& share) {
        const double psnr = must(furl::compare(field.view(), must(furl::decode(blob.words())).view())).psnr();
        row({codec, fixed(8 * static_cast<double>(file_bytes(blob)) / texels, 2), fixed(psnr, 1), keys, share});
    };
    constexpr std::size_t file_overhead = 256;
    for (const double bpp : {0.35, 0.5, 1.0, 1.5, 2.0, 3.0}) {
        const furl::Blob blob = must(furl::lightfield::encode(field.view(), {bpp, file_overhead}));
        const furl::lightfield::Info info = must(furl::lightfield::inspect(blob.words()));
        add("lightfield", blob, std::to_string(info.keys.x) + " x " + std::to_string(info.keys.y),
            fixed(100 * static_cast<double>(info.key_bytes) / static_cast<double>(blob.size_bytes()), 0) + "%");
    }
    for (const double bpp : {1.5, 4.0, 8.0})
        add("adaptive", must(furl::adaptive::encode(field.view(), {.bpp = bpp, .overhead_bytes = file_overhead})), "",
            "");
    const std::vector<furl::AnyGrid> views = peer_views(field, false);
    for (const unsigned side : {12U, 8U, 6U})
        peer_row("ASTC " + std::to_string(side) + "x" + std::to_string(side), 128.0 / (side * side), views,
                 [side](const furl::AnyGrid& view) { return through_astc(view, side); });
    peer_row("BC1", 4, peer_views(field, true),
             [](const furl::AnyGrid& view) { return std::optional(through_bc1(view)); });
}

std::vector<double> light_field_speeds(const furl::AnyGrid& field) {
    const auto encoding = [&](int threads) -> Job {
        return [&, threads] {
            must(furl::lightfield::encode(field.view(), {.bpp = 1.5, .execution = {.threads = threads}}));
        };
    };
    const double memory = peak_memory(encoding(2));

    // One tall image, so that astcenc sets up once.
    const glm::ivec4 extent = field.shape().extent;
    const furl::AnyGrid all_views = to_rgba(furl::AnyGrid::copy_of(
        {field.data(), {field.shape().format, 2, {extent.x, static_cast<int>(field.shape().rows()), 1, 1}}}));
    const furl::Blob blob = must(furl::lightfield::encode(field.view(), {.bpp = 1.5}));
    std::vector<double> values = race({astcenc_encoder(all_views, 8), encoding(1), encoding(2),
                                       [&] { must(furl::decode(blob.words(), 0, {.threads = 1})); }},
                                      3);
    for (double& value : values) value = static_cast<double>(field.shape().texels()) / value / 1e6;
    values.push_back(1 + memory / static_cast<double>(field.shape().bytes()));
    return values;
}

}  // namespace

void light_fields() {
    std::vector<std::pair<std::string, std::vector<double>>> speeds;
    for (const std::filesystem::path& folder : test::corpus_files("lightfields")) {
        const furl::AnyGrid field = support::read_source(folder).grid;
        speeds.emplace_back(folder.filename().string(), light_field_speeds(field));
        light_field_curve(folder.filename().string(), field);
    }
    Table table("Light fields: speed at 1.5 bits a texel",
                {"Mtexel/s", "astcenc 8x8 medium", "encoding", "on two threads", "decoding",
                 "peak memory, input included, over input"});
    for (const auto& [name, values] : speeds) table.add(name, values);
}

}  // namespace bench
