// Real files, which are not part of the project. FURL_CORPUS names their folder.
#pragma once

#include <algorithm>
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <iostream>
#include <map>
#include <sstream>
#include <vector>

namespace test {

/// Empty without a corpus. The message makes CTest report the test as skipped.
inline std::filesystem::path corpus() {
    const char* folder = std::getenv("FURL_CORPUS");
    if (folder != nullptr && *folder != '\0') return folder;
    std::cout << "skipped: FURL_CORPUS is not set\n";
    return {};
}

inline std::vector<std::filesystem::path> corpus_files(const std::string& folder) {
    std::vector<std::filesystem::path> files;
    if (const auto root = corpus(); !root.empty()) files.assign(std::filesystem::directory_iterator(root / folder), {});
    std::sort(files.begin(), files.end());
    return files;
}

using PeerRow = std::map<std::string, std::string>;

/// The rows of a table of other codecs' results, from the folder `peers` beside the corpus.
inline std::vector<PeerRow> peer_table(const std::string& name) {
    std::vector<PeerRow> rows;
    std::vector<std::string> columns;
    std::ifstream file(corpus() / ".." / "peers" / name);
    for (std::string line; std::getline(file, line);) {
        if (line.empty() || line[0] == '#') continue;
        std::istringstream cells(line);
        PeerRow row;
        for (std::string cell; std::getline(cells, cell, '\t');) {
            if (rows.empty()) columns.push_back(cell);
            row.emplace(columns.at(row.size()), cell);
        }
        rows.push_back(row);
    }
    if (!rows.empty()) rows.erase(rows.begin());
    return rows;
}

/// A peer's PSNR on an image of the corpus.
inline double peer_psnr(const std::filesystem::path& image, const std::string& peer) {
    for (const PeerRow& row : peer_table("images.tsv")) {
        if (std::filesystem::path(row.at("file")).filename() == image.filename()) return std::stod(row.at(peer));
    }
    throw std::runtime_error("peers/images.tsv has no row for " + image.string());
}

}  // namespace test
