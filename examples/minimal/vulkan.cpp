// Encodes an image, puts the blob in a storage buffer, samples it in vulkan.comp, and checks the result against the
// CPU. Furl's part is the two lines that encode and copy the words. The rest is what Vulkan asks of any program.
#include <vulkan/vulkan.hpp>

#include <cstdio>
#include <furl/rle.hpp>
#include <glm/geometric.hpp>

#include "vulkan_spirv.h"

namespace vulkan_example {

/// A storage buffer that the CPU can read and write.
struct Buffer {
    vk::UniqueDeviceMemory memory;
    vk::UniqueBuffer buffer;
    void* bytes;

    Buffer(vk::PhysicalDevice gpu, vk::Device device, std::size_t size)
        : buffer(device.createBufferUnique({{}, size, vk::BufferUsageFlagBits::eStorageBuffer})) {
        const vk::MemoryRequirements needs = device.getBufferMemoryRequirements(*buffer);
        const auto wanted = vk::MemoryPropertyFlagBits::eHostVisible | vk::MemoryPropertyFlagBits::eHostCoherent;
        const auto types = gpu.getMemoryProperties().memoryTypes;
        std::uint32_t type = 0;  // Vulkan promises that there is one
        while ((needs.memoryTypeBits >> type & 1) == 0 || (types[type].propertyFlags & wanted) != wanted) ++type;
        memory = device.allocateMemoryUnique({needs.size, type});
        device.bindBufferMemory(*buffer, *memory, 0);
        bytes = device.mapMemory(*memory, 0, size);
    }
};

/// Runs the shader over `side` x `side` pixels.
std::vector<glm::vec4> sample_on_gpu(furl::Words words, std::uint32_t side) {
    const vk::UniqueInstance instance = vk::createInstanceUnique({});
    const vk::PhysicalDevice gpu = instance->enumeratePhysicalDevices().at(0);
    std::uint32_t family = 0;
    while (!(gpu.getQueueFamilyProperties().at(family).queueFlags & vk::QueueFlagBits::eCompute)) ++family;
    const float priority = 1;
    const vk::DeviceQueueCreateInfo queue({}, family, 1, &priority);
    const vk::UniqueDevice device = gpu.createDeviceUnique({{}, queue});

    const Buffer blob(gpu, *device, words.size_bytes()), picture(gpu, *device, sizeof(glm::vec4) * side * side);
    std::memcpy(blob.bytes, words.data(), words.size_bytes());

    const auto storage = vk::DescriptorType::eStorageBuffer;
    const auto compute = vk::ShaderStageFlagBits::eCompute;
    const std::array<vk::DescriptorSetLayoutBinding, 2> bindings{{{0, storage, 1, compute}, {1, storage, 1, compute}}};
    const auto set_layout = device->createDescriptorSetLayoutUnique({{}, bindings});
    const auto layout = device->createPipelineLayoutUnique({{}, *set_layout});
    const auto shader = device->createShaderModuleUnique({{}, sizeof spirv, spirv});
    const auto pipeline = device->createComputePipelineUnique({}, {{}, {{}, compute, *shader, "main"}, *layout}).value;

    const vk::DescriptorPoolSize pool_size(storage, 2);
    const auto pool = device->createDescriptorPoolUnique({{}, 1, pool_size});
    const vk::DescriptorSet set = device->allocateDescriptorSets({*pool, *set_layout})[0];
    const vk::DescriptorBufferInfo input(*blob.buffer, 0, VK_WHOLE_SIZE), output(*picture.buffer, 0, VK_WHOLE_SIZE);
    device->updateDescriptorSets({{set, 0, 0, 1, storage, nullptr, &input}, {set, 1, 0, 1, storage, nullptr, &output}},
                                 {});

    const auto command_pool = device->createCommandPoolUnique({{}, family});
    const vk::CommandBuffer commands = device->allocateCommandBuffers({*command_pool, {}, 1})[0];
    commands.begin(vk::CommandBufferBeginInfo());
    commands.bindPipeline(vk::PipelineBindPoint::eCompute, *pipeline);
    commands.bindDescriptorSets(vk::PipelineBindPoint::eCompute, *layout, 0, set, {});
    commands.dispatch(side / 8, side / 8, 1);
    commands.pipelineBarrier(vk::PipelineStageFlagBits::eComputeShader, vk::PipelineStageFlagBits::eHost, {},
                             vk::MemoryBarrier(vk::AccessFlagBits::eShaderWrite, vk::AccessFlagBits::eHostRead), {},
                             {});
    commands.end();
    device->getQueue(family, 0).submit(vk::SubmitInfo({}, {}, commands));
    device->waitIdle();
    const auto* pixels = static_cast<const glm::vec4*>(picture.bytes);
    return {pixels, pixels + side * side};
}

}  // namespace vulkan_example

int main() try {
    constexpr int side = 256;
    std::vector<glm::u8vec4> texels(side * side);
    for (int i = 0; i < side * side; ++i) texels[i] = {i % side / 13 * 12, i / side / 13 * 12, 160, 255};
    const auto blob =
        furl::rle::encode(furl::GridView<const glm::u8vec4, 2>{texels.data(), {side, side}}, {.mips = true});
    const auto reader = blob ? furl::rle::Reader<glm::u8vec4, 2>::open(blob->words()) : blob.error();
    if (!reader) throw std::runtime_error(reader.error().message);

    const std::vector<glm::vec4> pixels = vulkan_example::sample_on_gpu(blob->words(), side);
    int wrong = 0;
    for (int i = 0; i < side * side; ++i) {
        const glm::vec4 expected = reader->sample((glm::vec2(i % side, i / side) + 0.5F) / float{side}, 0.5F);
        wrong += glm::distance(pixels[i], expected) < 1.0F / 255 ? 0 : 1;
    }
    std::printf("%d of %d pixels differ from the CPU's, from a blob of %zu bytes\n", wrong, side * side,
                blob->size_bytes());
    return wrong == 0 ? 0 : 1;
} catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 1;
}
