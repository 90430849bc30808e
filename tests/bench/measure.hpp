// Timing, memory and Markdown tables for the benchmark.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "support/text.hpp"

namespace bench {

using support::fixed;
using Job = std::function<void()>;

/// The median time of each job, in seconds. They take turns, so that a busy moment on the machine hits them alike.
/// An empty job, for a peer that is not installed, gets NaN.
std::vector<double> race(const std::vector<Job>& jobs, int rounds = 7);

/// How far the job raises the resident memory, in bytes. NaN where the system does not say.
double peak_memory(const Job& job);

double geometric_mean(const std::vector<double>& values);

void heading(const std::string& title, const std::vector<std::string>& columns);
void row(const std::vector<std::string>& cells);

/// Rows of numbers under a heading, and their geometric means below.
class Table {
public:
    Table(const std::string& title, const std::vector<std::string>& columns);
    void add(const std::string& name, const std::vector<double>& values);
    void add_means();

private:
    std::vector<std::vector<double>> columns_;
};

void rle_on_cpu();
void rle_in_shaders();
void height_on_cpu();
void volumes();
void codebooks();
void light_fields();
void paging();
void shader_compilation();
void shader_instructions();
void size_against_quality();

}  // namespace bench
