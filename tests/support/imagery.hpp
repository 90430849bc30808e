// Images for the codebook codec's tests and benchmark.
#pragma once

#include <furl/furl.hpp>

namespace test {

/// The generated aerial photograph, cut into squares.
std::vector<furl::AnyGrid> imagery_tiles(int side, int across);

/// Detail that is too fine for entries, and smooth enough for a turned chart.
furl::AnyGrid blotches(int side);

/// Squares of 64 texels that each show the middle of `patch`, turned by an angle of its own.
furl::AnyGrid turned_copies(const furl::AnyGrid& patch, int side);

/// Surveys the images if asked to, adds them under their numbers, and puts the public codebooks after them.
furl::File collect(const std::vector<furl::AnyGrid>& images, const furl::codebook::Options& options,
                   bool survey = true);

furl::Words public_codebook_of(const furl::File& file, std::size_t image);

double mean_psnr(const std::vector<furl::AnyGrid>& images, const furl::File& file);
double file_bpp(const std::vector<furl::AnyGrid>& images, const furl::File& file);

}  // namespace test
