// A look ahead at the images of a collection, from which its public codebooks are trained.
#pragma once

#include "../core/macros_push.hpp"

#include "checks.hpp"
#include "entries.hpp"
#include "pack.hpp"

#if !defined(FURL_DETAIL_LINKED)
#include "train_public.hpp"
#endif

namespace furl::codebook {

class Collection;

/// What `Collection::prepare` needs to know of the images to come. It keeps a histogram of each, and a sample of their
/// blocks that never passes 24 MiB.
class Survey {
public:
    /// Takes the options that the collection will have. Images are sorted into this many `categories`, up to 64, each
    /// with a public codebook. 0 chooses their number by the images.
    explicit Survey(const Options& options, int categories = 0)
        : sample_(detail::block_side_for(options) == 16 ? 16 : 8), categories_(categories) {}

    /// Notes an image that will be added, and does not borrow it. `overhead_bytes` is the `file_overhead` of its name
    /// and metadata, which matters to the budget of a small image. Blocks with a void in them are not trained on.
    /// Fails if the codec does not take the image.
    Result<void> observe(const AnyView& image, std::size_t overhead_bytes = 0,
                         const std::optional<NoData>& no_data = {}) {
        if (auto valid = detail::check_image(image); !valid) return valid;
        const auto marker = detail::void_color(image.shape.format, no_data);
        const int side = sample_.side();
        detail::for_each_position({detail::blocks_across(image.shape.extent, side), 1, 1}, [&](glm::ivec4 block) {
            const auto lot = static_cast<std::uint32_t>(random_());
            if (lot > cut_ || (marker && detail::has_color(image, glm::ivec2(block) * side, side, *marker))) return;
            sample_.append(image, glm::ivec2(block) * side);
            tickets_.push_back({static_cast<std::uint32_t>(shapes_.size()), lot});
            if (sample_.size() * sample_.texels() >= most_texels) thin_out();
        });
        histograms_.push_back(detail::histogram_of(image, no_data));
        shapes_.push_back(image.shape);
        overheads_.push_back(overhead_bytes);
        return {};
    }

    /// Starts a category with the colours of this image, which need not join the collection. Fails if the codec does
    /// not take the image.
    Result<void> add_example(const AnyView& image) {
        if (auto valid = detail::check_image(image); !valid) return valid;
        examples_.push_back(detail::histogram_of(image, {}));
        return {};
    }

private:
    friend Collection;

    static constexpr std::size_t most_texels = std::size_t{1} << 23;

    struct Ticket {
        std::uint32_t image;
        std::uint32_t lot;
    };

    void thin_out() {
        cut_ -= cut_ / 4;
        sample_ = sample_.select([&](std::size_t block) { return tickets_[block].lot <= cut_; });
        std::erase_if(tickets_, [&](const Ticket& ticket) { return ticket.lot > cut_; });
    }

    detail::Blocks sample_;
    int categories_;
    std::vector<Ticket> tickets_;  // for each block of the sample
    std::uint32_t cut_ = ~std::uint32_t{0};
    std::mt19937 random_{1};
    std::vector<detail::Histogram> histograms_;
    std::vector<detail::Histogram> examples_;
    std::vector<Shape> shapes_;
    std::vector<std::size_t> overheads_;
};

namespace detail {

#if defined(FURL_DETAIL_LINKED)
template <class Sample>
Atlas train_public(const Sample& sample, std::span<const Shape> shapes, std::size_t most_words, const Options& options,
                   Workers& workers);
#endif
FURL_DETAIL_ONCE(Atlas train_public(const Blocks&, std::span<const Shape>, std::size_t, const Options&, Workers&));

}  // namespace detail
}  // namespace furl::codebook

#include "../core/macros_pop.hpp"
