#include "compiler.hpp"

#include <vulkan/vulkan.h>

#include <array>
#include <cstdlib>
#include <fstream>
#include <map>
#include <regex>

#include "support/failure.hpp"
#include "support/files.hpp"
#include "support/scratch.hpp"

namespace cost {
namespace {

using support::Failure;

void check(VkResult result, const char* what) {
    if (result < 0) throw Failure(std::string("Vulkan cannot ") + what + " (mesa-vulkan-drivers has the compiler)");
}

/// A zeroed structure of that type.
template <class Structure>
Structure blank(VkStructureType type) {
    Structure structure{};
    structure.sType = type;
    return structure;
}

std::vector<std::byte> to_spirv(const std::string& source) {
    const test::Scratch scratch;
    const std::filesystem::path input = scratch / "cost.comp", output = scratch / "cost.spv";
    std::ofstream(input) << source;
    // Through the environment, so that no name of a folder is read as a command.
    setenv("FURL_SHADER", input.c_str(), 1);
    setenv("FURL_SPIRV", output.c_str(), 1);
    if (std::system(R"(glslangValidator -V --quiet "$FURL_SHADER" -o "$FURL_SPIRV")") != 0)
        throw Failure("glslangValidator is missing, or refused the shader");
    return support::read_bytes(output);
}

/// A device that does not exist. It lives as long as the program.
class NullDevice {
public:
    static const NullDevice& get() {
        static const NullDevice device;
        return device;
    }

    const std::string& name() const { return name_; }

    Counts compile(const std::vector<std::byte>& spirv) const {
        auto code = blank<VkShaderModuleCreateInfo>(VK_STRUCTURE_TYPE_SHADER_MODULE_CREATE_INFO);
        code.codeSize = spirv.size();
        code.pCode = reinterpret_cast<const std::uint32_t*>(spirv.data());
        auto wanted = blank<VkComputePipelineCreateInfo>(VK_STRUCTURE_TYPE_COMPUTE_PIPELINE_CREATE_INFO);
        wanted.flags =
            VK_PIPELINE_CREATE_CAPTURE_STATISTICS_BIT_KHR | VK_PIPELINE_CREATE_CAPTURE_INTERNAL_REPRESENTATIONS_BIT_KHR;
        wanted.layout = layout_;
        wanted.stage.sType = VK_STRUCTURE_TYPE_PIPELINE_SHADER_STAGE_CREATE_INFO;
        wanted.stage.stage = VK_SHADER_STAGE_COMPUTE_BIT;
        wanted.stage.pName = "main";
        check(vkCreateShaderModule(device_, &code, nullptr, &wanted.stage.module), "read the shader");
        auto made = blank<VkPipelineExecutableInfoKHR>(VK_STRUCTURE_TYPE_PIPELINE_EXECUTABLE_INFO_KHR);
        check(vkCreateComputePipelines(device_, VK_NULL_HANDLE, 1, &wanted, nullptr, &made.pipeline),
              "compile the shader");

        const auto figures = statistics(made);
        const auto texts = listings(made);
        vkDestroyPipeline(device_, made.pipeline, nullptr);
        vkDestroyShaderModule(device_, wanted.stage.module, nullptr);
        const int coordinate_loads = 1;
        return {figures.at("Instructions"), matches(texts.at("NIR Shader(s)"), R"(\bloop \{)"),
                matches(texts.at("Assembly"), R"(\b(buffer_load|image_))") - coordinate_loads, figures.at("VGPRs")};
    }

private:
    NullDevice() {
        setenv("RADV_FORCE_FAMILY", "navi21", 1);
        auto application = blank<VkApplicationInfo>(VK_STRUCTURE_TYPE_APPLICATION_INFO);
        application.apiVersion = VK_API_VERSION_1_2;
        auto wanted = blank<VkInstanceCreateInfo>(VK_STRUCTURE_TYPE_INSTANCE_CREATE_INFO);
        wanted.pApplicationInfo = &application;
        VkInstance instance = VK_NULL_HANDLE;
        check(vkCreateInstance(&wanted, nullptr, &instance), "start");
        open(find_radeon(instance));
        lay_out();
    }

    VkPhysicalDevice find_radeon(VkInstance instance) {
        std::array<VkPhysicalDevice, 16> all{};
        std::uint32_t count = all.size();
        check(vkEnumeratePhysicalDevices(instance, &count, all.data()), "list its devices");
        for (VkPhysicalDevice each : std::span(all).first(count)) {
            auto driver = blank<VkPhysicalDeviceDriverProperties>(VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_DRIVER_PROPERTIES);
            VkPhysicalDeviceProperties2 properties{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PROPERTIES_2, &driver, {}};
            vkGetPhysicalDeviceProperties2(each, &properties);
            name_ = driver.driverInfo;
            if (driver.driverID == VK_DRIVER_ID_MESA_RADV) return each;
        }
        throw Failure("Vulkan has no radeon driver (mesa-vulkan-drivers has it)");
    }

    void open(VkPhysicalDevice physical) {
        const float priority = 1;
        const VkDeviceQueueCreateInfo queue{VK_STRUCTURE_TYPE_DEVICE_QUEUE_CREATE_INFO, nullptr, 0, 0, 1, &priority};
        VkPhysicalDevicePipelineExecutablePropertiesFeaturesKHR feature{
            VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PIPELINE_EXECUTABLE_PROPERTIES_FEATURES_KHR, nullptr, VK_TRUE};
        const char* const extension = VK_KHR_PIPELINE_EXECUTABLE_PROPERTIES_EXTENSION_NAME;
        const VkDeviceCreateInfo wanted{
            VK_STRUCTURE_TYPE_DEVICE_CREATE_INFO, &feature, 0, 1, &queue, 0, nullptr, 1, &extension, nullptr};
        check(vkCreateDevice(physical, &wanted, nullptr, &device_), "open the device");
    }

    void lay_out() {
        const auto binding = [](std::uint32_t number, VkDescriptorType type) {
            return VkDescriptorSetLayoutBinding{number, type, 1, VK_SHADER_STAGE_COMPUTE_BIT, nullptr};
        };
        const std::array bindings{binding(0, VK_DESCRIPTOR_TYPE_STORAGE_BUFFER),
                                  binding(1, VK_DESCRIPTOR_TYPE_STORAGE_BUFFER),
                                  binding(2, VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER),
                                  binding(3, VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER)};
        const VkDescriptorSetLayoutCreateInfo set_wanted{VK_STRUCTURE_TYPE_DESCRIPTOR_SET_LAYOUT_CREATE_INFO, nullptr,
                                                         0, bindings.size(), bindings.data()};
        VkDescriptorSetLayout set = VK_NULL_HANDLE;
        check(vkCreateDescriptorSetLayout(device_, &set_wanted, nullptr, &set), "lay out the bindings");
        const VkPipelineLayoutCreateInfo wanted{
            VK_STRUCTURE_TYPE_PIPELINE_LAYOUT_CREATE_INFO, nullptr, 0, 1, &set, 0, nullptr};
        check(vkCreatePipelineLayout(device_, &wanted, nullptr, &layout_), "lay out the pipeline");
    }

    std::map<std::string, int> statistics(const VkPipelineExecutableInfoKHR& made) const {
        const auto get = reinterpret_cast<PFN_vkGetPipelineExecutableStatisticsKHR>(
            vkGetDeviceProcAddr(device_, "vkGetPipelineExecutableStatisticsKHR"));
        std::uint32_t count = 0;
        check(get(device_, &made, &count, nullptr), "count the statistics");
        std::vector all(count,
                        blank<VkPipelineExecutableStatisticKHR>(VK_STRUCTURE_TYPE_PIPELINE_EXECUTABLE_STATISTIC_KHR));
        check(get(device_, &made, &count, all.data()), "give the statistics");
        std::map<std::string, int> named;
        for (const auto& each : all) named[each.name] = static_cast<int>(each.value.u64);
        return named;
    }

    std::map<std::string, std::string> listings(const VkPipelineExecutableInfoKHR& made) const {
        const auto get = reinterpret_cast<PFN_vkGetPipelineExecutableInternalRepresentationsKHR>(
            vkGetDeviceProcAddr(device_, "vkGetPipelineExecutableInternalRepresentationsKHR"));
        std::uint32_t count = 0;
        check(get(device_, &made, &count, nullptr), "count the listings");
        std::vector all(count, blank<VkPipelineExecutableInternalRepresentationKHR>(
                                   VK_STRUCTURE_TYPE_PIPELINE_EXECUTABLE_INTERNAL_REPRESENTATION_KHR));
        check(get(device_, &made, &count, all.data()), "measure the listings");
        std::map<std::string, std::string> named;
        for (auto& each : all) each.pData = named[each.name].assign(each.dataSize, '\0').data();
        check(get(device_, &made, &count, all.data()), "give the listings");
        return named;
    }

    static int matches(const std::string& text, const char* pattern) {
        const std::regex expression(pattern);
        return static_cast<int>(std::distance(std::sregex_iterator(text.begin(), text.end(), expression), {}));
    }

    std::string name_;
    VkDevice device_ = VK_NULL_HANDLE;
    VkPipelineLayout layout_ = VK_NULL_HANDLE;
};

}  // namespace

Counts compile(const std::string& text, const std::string& expression) {
    return NullDevice::get().compile(to_spirv(R"(#version 450
        layout(local_size_x = 64) in;
        layout(std430, binding = 0) readonly buffer Blobs { uint blobs[]; };
        layout(std430, binding = 1) buffer Results { vec4 results[]; };
        layout(binding = 2) uniform sampler3D atlas;
        layout(binding = 3) uniform sampler2D cache;
        #define FURL_STORAGE_BUFFER blobs
        )" + text + "void main() { vec4 uv = results[gl_GlobalInvocationID.x]; results[gl_GlobalInvocationID.x] = " +
                                              expression + "; }"));
}

std::string compiler_name() {
    return NullDevice::get().name();
}

}  // namespace cost
