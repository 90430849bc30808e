// The .furl file that a command is writing, and the line that sums it up.
#pragma once

#include <functional>
#include <furl/core/execution.hpp>

#include "support/formats/source.hpp"
#include "support/stopwatch.hpp"

namespace cli {

/// Refuses at once what would fail only after the work, such as an output that is an input.
const support::Path& checked_output(const support::Path& path, const std::vector<std::string>& inputs);

struct Summary {
    furl::Codec codec{};     // of the sources
    std::size_t texels = 0;  // in the file
    std::size_t plain_bytes = 0;
    std::size_t encoded_texels = 0;  // of those, the ones that were timed
    double seconds = 0;
};

/// Prints the line for a file that is in its place.
void sum_up(const support::Path& path, const Summary& summary);

class Output {
public:
    /// Gets a name and metadata, and adds the blob.
    using Encode =
        std::function<furl::Result<furl::NamedBlob>(furl::NamedBlob, const support::Source&, const furl::Execution&)>;

    /// Refuses what `checked_output` does, and inputs of one name.
    Output(const support::Path& path, const std::vector<std::string>& inputs, bool deflate);

    /// Holds one input at a time.
    void encode_inputs(const support::ReadOptions& read, int threads, const Encode& encode);

    /// Optional, and before the first blob: the names and metadata to come, so that no blob need be moved later.
    void expect(const furl::Directory& outline) { writer_.expect(outline); }

    /// Work that counts towards the time of encoding.
    void timed(const std::function<void()>& work);

    /// `texels` are those of the sources that it stands for.
    void add(const furl::NamedBlob& named, std::size_t texels);
    void finish(const furl::Metadata& metadata = {});

private:
    support::Path path_;
    std::vector<std::string> inputs_;
    std::vector<std::string> names_;  // of their blobs
    furl::FileWriter writer_;
    Summary summary_;
};

}  // namespace cli
