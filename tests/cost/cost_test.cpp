#include "compiler.hpp"
#include "samples.hpp"
#include "support/catch.hpp"

TEST_CASE("a specialised shader has no loop, and its instructions do not creep up") {
    for (const cost::Sample& sample : cost::samples()) {
        const cost::Counts counts = cost::compile(sample.specialised, sample.expression);
        CAPTURE(sample.data, sample.function, cost::compiler_name());
        CHECK(counts.loops == 0);
        CHECK(counts.instructions <= sample.most_instructions);
    }
}

TEST_CASE("the counts see loops and loads") {
    const cost::Counts counts =
        cost::compile("vec4 chase(uint at) { while (at > 9u) at = blobs[at]; return vec4(at); }", "chase(uint(uv.x))");
    CHECK(counts.loops == 1);
    CHECK(counts.loads >= 1);
}
