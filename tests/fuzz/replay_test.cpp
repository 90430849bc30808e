#include "support/catch.hpp"
#include "support/grids.hpp"
#include "targets.hpp"

// The sanitized build is what gives this its teeth.
TEST_CASE("every fuzz target takes its seeds, and seeded damage to them") {
    for (const auto& [name, target] : test::fuzz_targets()) {
        CAPTURE(name);
        const auto seeds = target.seeds();
        REQUIRE_FALSE(seeds.empty());
        test::Random random(1);
        for (const std::vector<std::byte>& seed : seeds) CHECK_NOTHROW(target.run(seed));
        for (std::size_t round = 0; round < 300; ++round) {
            std::vector<std::byte> bytes = seeds[round % seeds.size()];
            // Headers lie at the start, and decide the most.
            for (int i = 0; i <= random.below(3); ++i)
                bytes[static_cast<std::size_t>(std::pow(random.unit(), 3) * static_cast<double>(bytes.size()))] ^=
                    static_cast<std::byte>(1 << random.below(8));
            if (round % 8 == 7) bytes.resize(random.below(static_cast<int>(bytes.size())));
            CAPTURE(round);
            CHECK_NOTHROW(target.run(bytes));
        }
    }
}
