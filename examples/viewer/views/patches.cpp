#include "patches.hpp"

namespace viewer {
namespace {

int coarsest_stride(glm::ivec2 extent) {
    return static_cast<int>(
        std::bit_ceil(static_cast<unsigned>(std::max(extent.x, extent.y) - 1) / Patches::quads + 1));
}

}  // namespace

Patches::Patches() {
    std::vector<std::uint16_t> indices;
    for (int quad = 0; quad < quads * quads; ++quad) {
        const int corner = quad / quads * (quads + 1) + quad % quads;
        for (const int step : {0, quads + 1, 1, 1, quads + 1, quads + 2})
            indices.push_back(static_cast<std::uint16_t>(corner + step));
    }
    glGenBuffers(1, &indices_);
    glBindBuffer(GL_ARRAY_BUFFER, indices_);
    glBufferData(GL_ARRAY_BUFFER, std::ssize(indices) * 2, indices.data(), GL_STATIC_DRAW);
}

float Patches::Patch::distance_from(glm::vec3 eye) const {
    return glm::distance(eye, glm::vec3(glm::clamp(glm::vec2(eye), glm::vec2(origin), glm::vec2(origin + side())), 0));
}

std::vector<Patches::Patch> Patches::choose(const Choice& choice) {
    std::vector<Patch> chosen;
    for (std::vector<Patch> waiting{{{0, 0}, coarsest_stride(choice.extent)}}; !waiting.empty();) {
        const Patch patch = waiting.back();
        waiting.pop_back();
        if (patch.origin.x >= choice.extent.x - 1 || patch.origin.y >= choice.extent.y - 1 || !choice.is_visible(patch))
            continue;
        const bool splits = patch.stride > 1 && choice.is_too_coarse(patch);
        for (int child = 0; splits && child < 4; ++child)
            waiting.push_back({patch.origin + glm::ivec2(child & 1, child >> 1) * patch.side() / 2, patch.stride / 2});
        if (!splits) chosen.push_back(patch);
    }
    return chosen;
}

void Patches::draw(const support::Program& program, const Choice& choice) const {
    // The stride of the patch that holds a sample, whether it is visible or not.
    const auto stride_at = [&](glm::ivec2 at) {
        int stride = coarsest_stride(choice.extent);
        while (stride > 1 && choice.is_too_coarse({at & -(stride * quads), stride})) stride /= 2;
        return stride;
    };
    glBindBuffer(GL_ELEMENT_ARRAY_BUFFER, indices_);
    glUniform2i(program.uniform("last_sample"), choice.extent.x - 1, choice.extent.y - 1);
    for (const Patch& patch : choose(choice)) {
        const int side = patch.side();
        const auto edge = [&](int x, int y) {
            return std::clamp(stride_at(glm::max(patch.origin + glm::ivec2(x, y), 0)), patch.stride, side);
        };
        glUniform2i(program.uniform("patch_origin"), patch.origin.x, patch.origin.y);
        program.set("patch_stride", patch.stride);
        glUniform4i(program.uniform("edge_strides"), edge(-1, 0), edge(side, 0), edge(0, -1), edge(0, side));
        glDrawElements(GL_TRIANGLES, 6 * quads * quads, GL_UNSIGNED_SHORT, nullptr);
    }
}

}  // namespace viewer
