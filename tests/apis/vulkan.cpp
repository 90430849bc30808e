#include "vulkan.hpp"

#include <deque>
#include <vulkan/vulkan.hpp>

#include "languages.hpp"

namespace apis {
namespace {

using Stage = vk::PipelineStageFlagBits;
using Access = vk::AccessFlagBits;

/// It lives as long as the program.
struct Gpu {
    vk::Instance instance = vk::createInstance({});
    vk::PhysicalDevice physical = instance.enumeratePhysicalDevices().at(0);
    vk::Device device;
    std::uint32_t family = 0;

    Gpu() {
        for (const vk::PhysicalDevice other : instance.enumeratePhysicalDevices()) {
            if (other.getProperties().deviceType == vk::PhysicalDeviceType::eCpu) physical = other;
        }
        while (!(physical.getQueueFamilyProperties().at(family).queueFlags & vk::QueueFlagBits::eCompute)) ++family;
        const float priority = 1;
        const vk::DeviceQueueCreateInfo queue({}, family, 1, &priority);
        device = physical.createDevice({{}, queue});
    }
};

/// The resources and the commands of one dispatch.
class Dispatch {
public:
    explicit Dispatch(const Gpu& gpu)
        : gpu_(gpu),
          device_(gpu.device),
          pool_(device_.createCommandPoolUnique({{}, gpu.family})),
          commands_(device_.allocateCommandBuffers({*pool_, {}, 1})[0]) {
        constexpr auto clamp = vk::SamplerAddressMode::eClampToEdge;
        linear_ = device_.createSamplerUnique({{}, vk::Filter::eLinear, vk::Filter::eLinear, {}, clamp, clamp, clamp});
        nearest_ = device_.createSamplerUnique({});
        describe(sampler_binding, vk::DescriptorType::eSampler).setImageInfo(images_.emplace_back(*linear_));
        commands_.begin(vk::CommandBufferBeginInfo());
    }

    /// Returns its memory.
    template <class T>
    const void* add_buffer(std::uint32_t binding, const std::vector<T>& values) {
        const void* memory = upload(std::as_bytes(std::span(values)));
        describe(binding, vk::DescriptorType::eStorageBuffer)
            .setBufferInfo(ranges_.emplace_back(*buffers_.back(), 0, VK_WHOLE_SIZE));
        return memory;
    }

    /// GLSL's textures come with their samplers.
    void add_texture(std::uint32_t binding, const furl::AnyGrid& grid, bool combined) {
        const furl::Shape& shape = grid.shape();
        const bool points = shape.format.is_signed(), flat = shape.dimensions == 2;
        const vk::Format bytes = shape.format.channels == 1 ? vk::Format::eR8Unorm : vk::Format::eR8G8B8A8Unorm;
        const vk::Format format = points ? vk::Format::eR32Sint : bytes;
        const vk::Extent3D extent(shape.extent.x, shape.extent.y, shape.extent.z);
        const vk::Image image = *textures_.emplace_back(
            device_.createImageUnique({{},
                                       flat ? vk::ImageType::e2D : vk::ImageType::e3D,
                                       format,
                                       extent,
                                       1,
                                       1,
                                       vk::SampleCountFlagBits::e1,
                                       vk::ImageTiling::eOptimal,
                                       vk::ImageUsageFlagBits::eSampled | vk::ImageUsageFlagBits::eTransferDst}));
        device_.bindImageMemory(image, allocate(device_.getImageMemoryRequirements(image), {}), 0);

        const vk::ImageSubresourceRange all(vk::ImageAspectFlagBits::eColor, 0, 1, 0, 1);
        constexpr auto general = vk::ImageLayout::eGeneral;
        commands_.pipelineBarrier(Stage::eTopOfPipe, Stage::eTransfer, {}, {}, {},
                                  vk::ImageMemoryBarrier({}, Access::eTransferWrite, {}, general,
                                                         VK_QUEUE_FAMILY_IGNORED, VK_QUEUE_FAMILY_IGNORED, image, all));
        upload({grid.data(), shape.bytes()});
        commands_.copyBufferToImage(*buffers_.back(), image, general,
                                    vk::BufferImageCopy(0, 0, 0, {all.aspectMask, 0, 0, 1}, {}, extent));
        views_.push_back(device_.createImageViewUnique(
            {{}, image, flat ? vk::ImageViewType::e2D : vk::ImageViewType::e3D, format, {}, all}));
        describe(binding, combined ? vk::DescriptorType::eCombinedImageSampler : vk::DescriptorType::eSampledImage)
            .setImageInfo(images_.emplace_back(points ? *nearest_ : *linear_, *views_.back(), general));
    }

    void run(const std::vector<std::byte>& spirv) {
        std::vector<vk::DescriptorSetLayoutBinding> bindings;
        std::vector<vk::DescriptorPoolSize> sizes;
        for (const vk::WriteDescriptorSet& write : writes_) {
            bindings.emplace_back(write.dstBinding, write.descriptorType, 1, vk::ShaderStageFlagBits::eCompute);
            sizes.emplace_back(write.descriptorType, 1);
        }
        const auto set_layout = device_.createDescriptorSetLayoutUnique({{}, bindings});
        const auto layout = device_.createPipelineLayoutUnique({{}, *set_layout});
        const auto shader =
            device_.createShaderModuleUnique({{}, spirv.size(), reinterpret_cast<const std::uint32_t*>(spirv.data())});
        const auto pipeline = device_
                                  .createComputePipelineUnique(
                                      {}, {{}, {{}, vk::ShaderStageFlagBits::eCompute, *shader, "main"}, *layout})
                                  .value;
        const auto pool = device_.createDescriptorPoolUnique({{}, 1, sizes});
        const vk::DescriptorSet set = device_.allocateDescriptorSets({*pool, *set_layout})[0];
        for (vk::WriteDescriptorSet& write : writes_) write.dstSet = set;
        device_.updateDescriptorSets(writes_, {});

        commands_.pipelineBarrier(Stage::eTransfer, Stage::eComputeShader, {},
                                  vk::MemoryBarrier(Access::eTransferWrite, Access::eShaderRead), {}, {});
        commands_.bindPipeline(vk::PipelineBindPoint::eCompute, *pipeline);
        commands_.bindDescriptorSets(vk::PipelineBindPoint::eCompute, *layout, 0, set, {});
        commands_.dispatch(probe_count / group_size, 1, 1);
        commands_.pipelineBarrier(Stage::eComputeShader, Stage::eHost, {},
                                  vk::MemoryBarrier(Access::eShaderWrite, Access::eHostRead), {}, {});
        commands_.end();
        device_.getQueue(gpu_.family, 0).submit(vk::SubmitInfo({}, {}, commands_));
        device_.waitIdle();
    }

private:
    vk::WriteDescriptorSet& describe(std::uint32_t binding, vk::DescriptorType type) {
        return writes_.emplace_back(vk::DescriptorSet(), binding, 0, 1, type);
    }

    vk::DeviceMemory allocate(const vk::MemoryRequirements& needs, vk::MemoryPropertyFlags wanted) {
        const auto types = gpu_.physical.getMemoryProperties().memoryTypes;
        std::uint32_t type = 0;
        while ((needs.memoryTypeBits >> type & 1) == 0 || (types.at(type).propertyFlags & wanted) != wanted) ++type;
        return *memories_.emplace_back(device_.allocateMemoryUnique({needs.size, type}));
    }

    void* upload(std::span<const std::byte> bytes) {
        const vk::Buffer buffer = *buffers_.emplace_back(device_.createBufferUnique(
            {{}, bytes.size(), vk::BufferUsageFlagBits::eStorageBuffer | vk::BufferUsageFlagBits::eTransferSrc}));
        const vk::DeviceMemory memory =
            allocate(device_.getBufferMemoryRequirements(buffer),
                     vk::MemoryPropertyFlagBits::eHostVisible | vk::MemoryPropertyFlagBits::eHostCoherent);
        device_.bindBufferMemory(buffer, memory, 0);
        return std::memcpy(device_.mapMemory(memory, 0, bytes.size()), bytes.data(), bytes.size());
    }

    const Gpu& gpu_;
    vk::Device device_;
    vk::UniqueCommandPool pool_;
    vk::CommandBuffer commands_;
    vk::UniqueSampler linear_, nearest_;
    std::vector<vk::UniqueDeviceMemory> memories_;
    std::vector<vk::UniqueBuffer> buffers_;
    std::vector<vk::UniqueImage> textures_;
    std::vector<vk::UniqueImageView> views_;
    // The writes point into these.
    std::deque<vk::DescriptorBufferInfo> ranges_;
    std::deque<vk::DescriptorImageInfo> images_;
    std::vector<vk::WriteDescriptorSet> writes_;
};

}  // namespace

std::vector<glm::uvec4> run_on_vulkan(const Case& test, const std::string& language) {
    static const Gpu gpu;
    Dispatch dispatch(gpu);
    std::vector<glm::uvec4> results(test.calls.size() * probe_count, glm::uvec4(0xDEADBEEF));
    dispatch.add_buffer(at_binding, test.at);
    dispatch.add_buffer(uv_binding, test.uv);
    dispatch.add_buffer(words_binding, test.words);
    const auto* written = static_cast<const glm::uvec4*>(dispatch.add_buffer(results_binding, results));
    for (std::uint32_t i = 0; i < test.textures.size(); ++i)
        dispatch.add_texture(first_texture_binding + i, test.textures[i], language == "glsl");
    dispatch.run(compile_to_spirv(compute_shader(test, language), language));
    return {written, written + results.size()};
}

}  // namespace apis
