// What a user can ask of an encoder. Each codec reads the fields of the flags that it lists.
#pragma once

#include <furl/core/blob.hpp>
#include <optional>
#include <string>
#include <vector>

namespace support {

struct EncodeSettings {
    double max_error = 0;  // for heights, in their own units
    double bpp = 0;
    bool mips = false;
    std::optional<furl::ColorSpace> color_space{};
    int colors = 0;
    double rms_error = 0;
    std::vector<double> empty_value{};
    int cell_size = 0;
    int max_atlas_size = 0;
    std::vector<int> block{};
    int codewords = 0;
    std::string codebook{};  // an earlier .furl file
    bool no_error_map = false;
    bool no_affine = false;
    bool exhaustive = false;
    bool shared_edges = false;
    std::vector<double> coarse_max_errors{};
    std::string prediction = "fitted";
    std::string entropy = "rans";
    bool labels = false;
    double alpha_test = 0;
    double coarse_bpp = 0;
    int layout = 0;  // 0 if it was not asked for, which means 1
    bool filtered_overviews = false;
    int key_spacing = 0;
};

}  // namespace support
