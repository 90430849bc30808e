// The tool's commands. Each throws support::Failure for bad input, and UsageError for flags that do not go together.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "support/codecs/codecs.hpp"
#include "support/failure.hpp"
#include "support/formats/source.hpp"
#include "support/stored/stored.hpp"

namespace cli {

using support::UsageError;

struct EncodeArguments {
    furl::Codec codec = furl::Codec::rle;
    furl::Settings settings;  // from the flags of setting_flags.cpp
    std::string codebook;     // an earlier .furl file
    std::vector<std::string> inputs;
    std::string output;
    bool deflate = false;
    int threads = 0;
    support::ReadOptions read;
    int tile = 0;
    std::string shard;
    bool codebook_only = false;
    bool filtered_overviews = false;
    int categories = 0;
    std::vector<std::string> examples;

    double number(const std::string& setting) const { return support::number_of(settings, setting); }
};

struct AddArguments {
    std::string collection;
    std::vector<std::string> inputs;
    double bpp = 0;
    int threads = 0;
    support::ReadOptions read;
};

struct MergeArguments {
    std::vector<std::string> parts;
    std::string output;
    int threads = 0;
};

struct DecodeArguments {
    std::string input;
    std::string output;
    std::optional<std::string> image;
    std::optional<int> level;
    std::vector<int> window;
    bool gpu = false;
    bool no_error_map = false;
    double median = 0;
    int threads = 0;
};

struct InfoArguments {
    std::string input;
    bool json = false;
};

struct CompareArguments {
    std::string source;
    std::string input;
    std::optional<std::string> image;
    std::string diff;
    support::ReadOptions read;
    bool json = false;
};

struct ShaderArguments {
    std::vector<std::string> codecs;
    std::vector<std::string> files;
    std::optional<std::string> image;
    std::string check;
};

/// The codec whose text `furl shader` prints for each name that `furl info` gives. "tiles" has none.
std::map<std::string, furl::Codec> shader_codecs();

void encode(EncodeArguments arguments);
void add(const AddArguments& arguments);
void merge(const MergeArguments& arguments);
void decode(const DecodeArguments& arguments);
void info(const InfoArguments& arguments);
void compare(const CompareArguments& arguments);
void shader(const ShaderArguments& arguments);
void formats();

}  // namespace cli
