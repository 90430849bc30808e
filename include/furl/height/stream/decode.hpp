// The CPU decoder of height streams. Include this alone where nothing is encoded.
#pragma once

#include "../../core/macros_push.hpp"

#include "refine.hpp"

namespace furl::height {

/// This many bytes of any stream are enough for `Reader::open`, and so for `bytes_needed`. A stream that is shorter is
/// whole by then.
inline constexpr std::size_t max_header_bytes = 4 * detail::stream_header_words(25);

/// What a stream's header says, and how much of the stream is at hand, whatever its type of height.
struct StreamInfo : Info {
    int finest_level = 0;  // as Reader::finest_level
};

/// Checks a stream, or any prefix that has its header, as `Reader::open` does, and tells what it holds.
inline Result<StreamInfo> inspect(Words words) {
    const auto stream = detail::Stream::open(words);
    if (!stream) return stream.error();
    return StreamInfo{stream->info(), stream->finest_level()};
}

template <class T>
class Refiner;

/// Decodes whole levels of a height stream, or of any prefix of one that has its header. It borrows the words, so they
/// must outlive it, unless it is from `load_reader`. Threads can share it. For single heights, see `resident::Reader`.
template <class T>
class Reader : public furl::detail::MayOwnWords {
public:
    /// Checks the header, and the checksum of each level that the words hold in full. Fails if one of those is damaged,
    /// if the header is cut short, if the blob is of another codec, or if its heights are not of type `T`.
    static Result<Reader> open(Words words FURL_LIFETIME_BOUND) {
        auto stream = detail::Stream::open(words);
        if (!stream) return stream.error();
        if (auto same = detail::check_reader_type(stream->info(), texel_format_of<T>, 2); !same) return same.error();
        return Reader(*stream);
    }

    /// Does not compile, and says why.
    template <detail::RangeOfBytes Bytes>
    static Result<Reader> open(const Bytes& /*file*/) {
        return detail::refuse_bytes<Bytes>();
    }

    /// What the header says, such as the range of the heights and their bound.
    const Info& info() const { return stream_.info(); }

    /// The levels of the whole stream, down to a single sample, whether they have arrived or not.
    int levels() const { return info().levels; }

    /// In samples. Each level is half the one before, rounded down, and at least 1.
    Coord<2> extent(int level = 0) const { return Coord<2>(level_extent(info().shape.extent, level)); }

    /// How many bytes from the start of the stream are needed to decode this level.
    std::size_t bytes_needed(int level) const { return 4 * stream_.end_of(std::max(level, 0)); }

    /// The finest level that the words hold in full: 0 for a whole stream, and `levels()` if they hold none.
    int finest_level() const { return stream_.finest_level(); }

    /// Writes one level, which takes decoding all coarser ones too. Fails if there is no such level, if the words do
    /// not hold it in full, if it is damaged, if `output` does not have its extent, or if cancelled.
    Result<void> decode(int level, GridView<T, 2> output, const Execution& execution = {}) const {
        return detail::write_as_any(
            output, [&](const MutableAnyView& any) { return detail::decode_level(stream_, level, any, execution); });
    }

    /// Writes level `finest + i` to `outputs[i]`, at little more than the cost of the finest alone. Fails as `decode`
    /// does.
    Result<void> decode_levels(int finest, std::span<const GridView<T, 2>> outputs,
                               const Execution& execution = {}) const {
        const std::vector<MutableAnyView> views(outputs.begin(), outputs.end());
        return detail::AnyRefiner().refine(stream_, finest, std::span(views), detail::Kept::nothing, execution);
    }

private:
    friend Refiner<T>;

    explicit Reader(const detail::Stream& stream) : stream_(stream) {}

    detail::Stream stream_;
};

/// Decodes level after level, from the coarsest, as a stream arrives. It keeps what it needs of the last level, and
/// borrows nothing, so each call may bring a reader of a longer prefix.
template <class T>
class Refiner {
public:
    /// The level that was decoded last, or nothing before the first.
    std::optional<int> level() const { return refiner_.level(); }

    /// Writes the next finer level, starting with the coarsest. `output` must have that level's extent. Fails as
    /// `Reader::decode` does, if level 0 is already done, or if the reader has another stream than before. A failure
    /// leaves the refiner as it was, so the call can be repeated when more bytes have arrived.
    Result<void> refine(const Reader<T>& reader, GridView<T, 2> output, const Execution& execution = {}) {
        const auto next = refiner_.next_level(reader.stream_);
        if (!next) return next.error();
        return detail::write_as_any(output, [&](const MutableAnyView& any) {
            return refiner_.refine(reader.stream_, *next, std::span(&any, 1),
                                   *next > 0 ? detail::Kept::all : detail::Kept::nothing, execution);
        });
    }

private:
    detail::AnyRefiner refiner_;
};

}  // namespace furl::height

#include "../../core/macros_pop.hpp"
