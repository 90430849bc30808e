#include <iostream>

#include "cost/compiler.hpp"
#include "cost/samples.hpp"
#include "measure.hpp"

namespace bench {

void shader_instructions() {
#if FURL_HAS_VULKAN
    heading("Instructions, loads and registers of a sample on RDNA 2, from " + cost::compiler_name(),
            {"data", "function", "specialised", "loads", "registers", "general", "loads", "registers"});
    for (const cost::Sample& sample : cost::samples()) {
        std::vector<std::string> cells{sample.data, "`" + sample.function + "`"};
        for (const std::string& text : {sample.specialised, sample.general}) {
            const cost::Counts counts = cost::compile(text, sample.expression);
            const std::string loops =
                counts.loops == 0 ? "" : ", " + std::to_string(counts.loops) + (counts.loops == 1 ? " loop" : " loops");
            cells.insert(cells.end(), {std::to_string(counts.instructions) + loops, std::to_string(counts.loads),
                                       std::to_string(counts.registers)});
        }
        row(cells);
    }
    const cost::Counts native = cost::compile("", "textureLod(atlas, uv.xyz, 0.0)");
    row({"an ordinary texture", "`textureLod`", std::to_string(native.instructions), std::to_string(native.loads),
         std::to_string(native.registers), "", "", ""});
#else
    std::cout << "\nInstructions are not counted, since Vulkan's headers were not found.\n";
#endif
}

}  // namespace bench
