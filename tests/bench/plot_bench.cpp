// The README's plot of size against quality. Every point is measured in the run that draws it.
#include <cmath>
#include <fstream>

#include <furl/furl.hpp>
#include "image_peers.hpp"
#include "support/corpus.hpp"
#include "support/failure.hpp"
#include "support/formats/source.hpp"

namespace bench {
namespace {

struct PlotPoint {
    std::string setting;
    double bits;
    double psnr;
};

struct PlotCurve {
    std::string name;
    std::string color;
    std::vector<PlotPoint> points{};
};

std::vector<PlotCurve> measure_curves(const furl::AnyGrid& image) {
    using support::must;
    const auto psnr = [](const furl::AnyGrid& source, const furl::AnyGrid& decoded) {
        return must(furl::compare(source.view(), decoded.view())).psnr(3);
    };
    PlotCurve runs{"Furl rle", "#c2410c"};
    for (const double bpp : {1.5, 2.0, 3.0, 4.0, 5.0, 6.0}) {
        const furl::Blob blob = must(furl::rle::encode(image.view(), {.bpp = bpp}));
        runs.points.push_back({"`--bpp " + fixed(bpp, 1) + "`",
                               static_cast<double>(8 * blob.size_bytes()) / static_cast<double>(image.shape().texels()),
                               psnr(image, must(furl::decode(blob.words())))});
    }
    const furl::AnyGrid rgba = to_rgba(image);
    PlotCurve astc{"ASTC (astcenc, medium)", "#1d4ed8"};
    for (const unsigned side : {10U, 8U, 6U, 5U, 4U}) {
        if (const auto decoded = through_astc(rgba, side)) {
            astc.points.push_back(
                {std::to_string(side) + "x" + std::to_string(side), 128.0 / (side * side), psnr(rgba, *decoded)});
        }
    }
    return {runs, astc, {"BC1 (stb_dxt)", "#047857", {{"", 4, psnr(rgba, through_bc1(rgba))}}}};
}

void draw_curves(std::ostream& svg, const std::string& title, const std::vector<PlotCurve>& curves) {
    constexpr int most_bits = 8, least_db = 20, most_db = 55;
    const auto x = [](double bits) { return 60 + 550 * bits / most_bits; };
    const auto y = [](double db) { return 310 - 270 * (db - least_db) / (most_db - least_db); };
    const auto text = [&](double left, double top, const std::string& words, const std::string& color = "#222",
                          const char* anchor = "middle") {
        svg << "<text x='" << left << "' y='" << top << "' fill='" << color << "' text-anchor='" << anchor << "'>"
            << words << "</text>\n";
    };
    svg << "<svg xmlns='http://www.w3.org/2000/svg' width='640' height='360' font-family='sans-serif' font-size='13'>\n"
        << "<rect width='640' height='360' fill='white'/>\n";
    text(x(most_bits / 2.0), 22, title);
    text(x(most_bits / 2.0), 349, "bits a texel");
    for (int bits = 0; bits <= most_bits; ++bits) text(x(bits), 329, std::to_string(bits));
    for (int db = least_db; db <= most_db; db += 5) {
        svg << "<path d='M" << x(0) << ' ' << y(db) << 'H' << x(most_bits) << "' stroke='#ddd'/>\n";
        text(x(0) - 6, y(db) + 4, std::to_string(db) + " dB", "#222", "end");
    }
    for (const PlotCurve& curve : curves) {
        if (curve.points.empty()) continue;
        svg << "<polyline fill='none' stroke-width='2' stroke='" << curve.color << "' points='";
        for (const PlotPoint& point : curve.points) svg << x(point.bits) << ',' << y(point.psnr) << ' ';
        svg << "'/>\n";
        for (const PlotPoint& point : curve.points) {
            svg << "<circle r='4' cx='" << x(point.bits) << "' cy='" << y(point.psnr) << "' fill='" << curve.color
                << "'/>\n";
        }
        const PlotPoint& last = curve.points.back();
        const bool alone = curve.points.size() == 1;
        text(x(last.bits) + (alone ? 10 : -8), y(last.psnr) + (alone ? 12 : -8), curve.name, curve.color,
             alone ? "start" : "end");
    }
    svg << "</svg>\n";
}

}  // namespace

void size_against_quality() {
    const std::vector<PlotCurve> curves =
        measure_curves(support::read_source(test::corpus() / "maps" / "osm-paris.png").grid);
    heading("Size against quality on osm-paris, drawn in size-quality.svg", {"codec", "setting", "bits a texel", "dB"});
    for (const PlotCurve& curve : curves) {
        for (const PlotPoint& point : curve.points)
            row({curve.name, point.setting, fixed(point.bits, 2), fixed(point.psnr, 1)});
    }
    std::ofstream svg("size-quality.svg");
    draw_curves(svg, "PSNR against size, on an OpenStreetMap map of Paris", curves);
    if (!svg.flush()) throw support::Failure("cannot write size-quality.svg");
}

}  // namespace bench
