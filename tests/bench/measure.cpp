#include "measure.hpp"

#include <algorithm>
#include <cmath>
#include <fstream>
#include <iostream>

#if defined(__GLIBC__)
#include <malloc.h>
#endif

#include "support/stopwatch.hpp"

namespace bench {
namespace {

double status_bytes(const std::string& key) {
    std::ifstream status("/proc/self/status");
    for (std::string line; std::getline(status, line);) {
        if (line.starts_with(key)) return 1024 * std::stod(line.substr(key.size()));
    }
    return NAN;
}

void number_row(const std::string& name, const std::vector<double>& values) {
    std::vector<std::string> cells{name};
    for (const double value : values)
        cells.push_back(std::isnan(value) ? "-" : fixed(value, value >= 100 ? 0 : (value >= 10 ? 1 : 2)));
    row(cells);
}

}  // namespace

std::vector<double> race(const std::vector<Job>& jobs, int rounds) {
    std::vector<std::vector<double>> times(jobs.size());
    for (int round = 0; round < rounds; ++round) {
        for (std::size_t i = 0; i < jobs.size(); ++i) {
            const support::Stopwatch stopwatch;
            if (jobs[i]) jobs[i]();
            times[i].push_back(jobs[i] ? stopwatch.seconds() : 0);
        }
    }
    std::vector<double> medians;
    for (std::size_t i = 0; i < jobs.size(); ++i) {
        std::sort(times[i].begin(), times[i].end());
        medians.push_back(jobs[i] ? times[i][rounds / 2] : NAN);
    }
    return medians;
}

double peak_memory(const Job& job) {
#if defined(__GLIBC__)
    malloc_trim(0);
#endif
    if (!(std::ofstream("/proc/self/clear_refs") << "5" << std::flush)) return NAN;  // resets the high-water mark
    const double before = status_bytes("VmRSS:");
    job();
    return status_bytes("VmHWM:") - before;
}

double geometric_mean(const std::vector<double>& values) {
    double sum = 0;
    for (const double value : values) sum += std::log(value);
    return std::exp(sum / static_cast<double>(values.size()));
}

void heading(const std::string& title, const std::vector<std::string>& columns) {
    std::cout << "\n### " << title << "\n\n";
    row(columns);
    row(std::vector<std::string>(columns.size(), "---"));
}

void row(const std::vector<std::string>& cells) {
    for (const std::string& cell : cells) std::cout << "| " << cell << ' ';
    std::cout << '|' << std::endl;
}

Table::Table(const std::string& title, const std::vector<std::string>& columns) : columns_(columns.size() - 1) {
    heading(title, columns);
}

void Table::add(const std::string& name, const std::vector<double>& values) {
    for (std::size_t i = 0; i < values.size(); ++i) columns_.at(i).push_back(values[i]);
    number_row(name, values);
}

void Table::add_means() {
    std::vector<double> means;
    for (const std::vector<double>& column : columns_) means.push_back(geometric_mean(column));
    number_row("**geometric mean**", means);
}

}  // namespace bench
