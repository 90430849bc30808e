// libFuzzer's entry points. FURL_FUZZ_TARGET names the target, and its seeds are written to the last argument's folder.
#include <iostream>

#include "support/scratch.hpp"
#include "targets.hpp"

namespace {
const test::FuzzTarget* chosen_target = nullptr;
}

// NOLINTNEXTLINE(readability-non-const-parameter): the signature is libFuzzer's
extern "C" int LLVMFuzzerInitialize(int* argc, char*** argv) {
    const char* name = std::getenv("FURL_FUZZ_TARGET");
    if (name == nullptr || !test::fuzz_targets().contains(name)) {
        for (const auto& [known, target] : test::fuzz_targets()) std::cout << known << '\n';
        std::exit(name == nullptr ? 0 : 2);
    }
    chosen_target = &test::fuzz_targets().at(name);
    const support::Path folder = (*argv)[*argc - 1];
    int count = 0;
    for (const std::vector<std::byte>& seed :
         is_directory(folder) ? chosen_target->seeds() : std::vector<std::vector<std::byte>>())
        test::write_bytes(folder / ("seed-" + std::to_string(++count)), seed);
    return 0;
}

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    chosen_target->run(std::as_bytes(std::span(data, size)));
    return 0;
}
