// A GL context as Furl sees it, the textures made on it, and the upload of a blob's words.
#pragma once

#include <algorithm>
#include <map>
#include <memory>
#include <utility>

#include "../core/blob.hpp"
#include "state.hpp"

namespace furl::gl {

namespace detail {
using namespace furl::detail;
struct Access;
}  // namespace detail

/// Owns a GL texture. Destroy it, and its Device, while their context is current.
class Texture {
public:
    Texture() = default;
    Texture(Texture&& other) noexcept { swap(other); }
    Texture& operator=(Texture&& other) noexcept {
        Texture(std::move(other)).swap(*this);
        return *this;
    }
    ~Texture() {
        if (name_ != 0) api_->DeleteTextures(1, &name_);
        if (buffer_ != 0) api_->DeleteBuffers(1, &buffer_);
    }

    /// For glBindTexture(target(), name()).
    unsigned target() const { return target_; }
    unsigned name() const { return name_; }

    /// The buffer behind a buffer texture. 0 for any other texture, and for a buffer that is too large to be an SSBO,
    /// since a shader would read zeros beyond the limit.
    unsigned buffer() const { return beyond_storage_ ? 0 : buffer_; }

    /// The same buffer, for glBindBufferBase(GL_SHADER_STORAGE_BUFFER, ...), or the reason why it cannot be an SSBO.
    Result<unsigned> storage_buffer() const {
        if (buffer_ == 0) return Error{ErrorCode::invalid_argument, "only upload_buffer makes a buffer"};
        if (api_->version_number < 43) return Error{ErrorCode::gl, "a storage buffer needs OpenGL 4.3 or later"};
        if (beyond_storage_) return *beyond_storage_;
        return buffer_;
    }

private:
    friend detail::Access;

    void swap(Texture& other) noexcept {
        std::swap(api_, other.api_);
        std::swap(target_, other.target_);
        std::swap(name_, other.name_);
        std::swap(buffer_, other.buffer_);
        std::swap(beyond_storage_, other.beyond_storage_);
    }

    std::shared_ptr<const detail::Api> api_;
    unsigned target_ = 0;
    unsigned name_ = 0;
    unsigned buffer_ = 0;
    std::optional<Error> beyond_storage_;
};

/// The largest textures to make. Lower them to see how a smaller device would fare.
struct Limits {
    int texture_2d = 0;
    int texture_3d = 0;
    int buffer_texture = 0;           // in words
    std::int64_t storage_buffer = 0;  // in bytes; 0 where the device has no storage buffers
};

/// The functions of one desktop GL 3.3+ context, and the programs that Furl has compiled on it.
class Device {
public:
    /// Takes glfwGetProcAddress, eglGetProcAddress, SDL_GL_GetProcAddress or the like. The context must be current, in
    /// either profile. An older one, or one of OpenGL ES, is refused.
    template <class GetProcAddress>
    static Result<Device> open(GetProcAddress&& get_proc_address) {
        detail::Api api;
        if (auto loaded = api.load(get_proc_address); !loaded) return loaded.error();
        return Device(api);
    }

    /// What the context reported. Uploads are checked against these.
    Limits limits;

private:
    friend detail::Access;

    struct Shared : detail::Api, detail::Scoped {
        explicit Shared(const Api& api) : Api(api) {}
        ~Shared() {
            for (const auto& [source, program] : programs) DeleteProgram(program);
        }
        std::map<std::string, detail::Name> programs;
    };

    explicit Device(const detail::Api& api)
        : limits{api.integer(detail::max_texture_size), api.integer(detail::max_3d_texture_size),
                 api.integer(detail::max_texture_buffer_size)},
          shared_(std::make_shared<Shared>(api)) {
        if (api.version_number >= 43) api.GetInteger64v(detail::max_shader_storage_block_size, &limits.storage_buffer);
    }

    std::shared_ptr<Shared> shared_;
};

namespace detail {

struct Access {
    static const Api& api(const Device& device) { return *device.shared_; }
    static std::map<std::string, Name>& programs(const Device& device) { return device.shared_->programs; }
    static std::shared_ptr<const Api> shared_api(const Device& device) { return device.shared_; }
    static Name& buffer(Texture& texture) { return texture.buffer_; }
    static std::optional<Error>& beyond_storage(Texture& texture) { return texture.beyond_storage_; }

    /// Leaves it bound to the active unit.
    static Texture new_texture(const Device& device, Enum target) {
        Texture texture;
        texture.api_ = device.shared_;
        texture.target_ = target;
        api(device).GenTextures(1, &texture.name_);
        api(device).BindTexture(target, texture.name_);
        return texture;
    }
};

inline void set_sampling(const Api& api, Enum target, bool filtered, int levels) {
    api.TexParameteri(target, texture_max_level, levels - 1);
    api.TexParameteri(target, texture_min_filter,
                      filtered ? linear_mipmap_linear : (levels > 1 ? nearest_mipmap_nearest : nearest));
    api.TexParameteri(target, texture_mag_filter, filtered ? linear : nearest);
    for (const Enum axis : {texture_wrap_s, texture_wrap_t, texture_wrap_r})
        api.TexParameteri(target, axis, clamp_to_edge);
}

inline Error beyond_limit(const std::string& what, const std::string& limit_name, std::int64_t limit) {
    return {ErrorCode::too_large,
            what + " does not fit this device, whose " + limit_name + " is " + std::to_string(limit)};
}

}  // namespace detail

/// The words in a row of the texture, unless the shader defines FURL_TEXTURE_WIDTH.
inline constexpr int default_texture_width = 4096;

/// The same on a device that has no room for that, as WebGL2 allows. The shaders tell it by the texture's width.
inline constexpr int narrow_texture_width = 2048;

/// Words as the R32UI texture that the shaders read by default. They may be several blobs, one after another. Give a
/// `row_length` only with the same FURL_TEXTURE_WIDTH in the shader. Fails if the device's textures are too small.
/// Draw with no sampler object on its unit, or one with GL_NEAREST filters: with another, the words cannot be read.
inline Result<Texture> upload(const Device& device, Words words, std::optional<int> row_length = {}) {
    using namespace detail;
    const int texture_width = row_length.value_or(
        device.limits.texture_2d >= default_texture_width ? default_texture_width : narrow_texture_width);
    if (words.empty()) return Error{ErrorCode::invalid_argument, "there are no words to upload"};
    if (texture_width < 1) return Error{ErrorCode::invalid_argument, "the texture's width must be at least 1"};
    const std::size_t width = std::min<std::size_t>(texture_width, words.size());
    const std::size_t height = ceil_div(words.size(), width);
    if (std::cmp_greater(std::max(width, height), device.limits.texture_2d)) {
        return beyond_limit("a texture of " + std::to_string(width) + " x " + std::to_string(height) + " words",
                            "GL_MAX_TEXTURE_SIZE", device.limits.texture_2d);
    }

    const Api& api = Access::api(device);
    const UploadState state(api);
    Texture texture = Access::new_texture(device, texture_2d);
    set_sampling(api, texture_2d, false, 1);
    const auto columns = static_cast<int>(width);
    const auto full_rows = static_cast<int>(words.size() / width);
    api.TexImage2D(texture_2d, 0, r32ui, columns, static_cast<int>(height), 0, red_integer, type_unsigned_int, nullptr);
    api.TexSubImage2D(texture_2d, 0, 0, 0, columns, full_rows, red_integer, type_unsigned_int, words.data());
    if (const Words rest = words.last(words.size() % width); !rest.empty()) {
        api.TexSubImage2D(texture_2d, 0, 0, full_rows, static_cast<int>(rest.size()), 1, red_integer, type_unsigned_int,
                          rest.data());
    }
    return texture;
}

/// Words as a buffer texture, for FURL_BUFFER_TEXTURE, or through Texture::storage_buffer for FURL_STORAGE_BUFFER.
inline Result<Texture> upload_buffer(const Device& device, Words words) {
    using namespace detail;
    if (words.empty()) return Error{ErrorCode::invalid_argument, "there are no words to upload"};
    if (words.size() > static_cast<std::size_t>(std::max(device.limits.buffer_texture, 0))) {
        return beyond_limit(std::to_string(words.size_bytes()) + " bytes", "GL_MAX_TEXTURE_BUFFER_SIZE",
                            device.limits.buffer_texture);
    }
    const Api& api = Access::api(device);
    const UploadState state(api);
    Texture texture = Access::new_texture(device, texture_buffer);
    api.GenBuffers(1, &Access::buffer(texture));
    // Any target can fill a buffer, and the guard restores this one.
    api.BindBuffer(pixel_unpack_buffer, texture.buffer());
    api.BufferData(pixel_unpack_buffer, static_cast<std::ptrdiff_t>(words.size_bytes()), words.data(), static_draw);
    api.TexBuffer(texture_buffer, r32ui, texture.buffer());
    if (const std::int64_t limit = device.limits.storage_buffer;
        limit > 0 && std::cmp_greater(words.size_bytes(), limit)) {
        Access::beyond_storage(texture) =
            beyond_limit("a storage buffer of " + std::to_string(words.size_bytes()) + " bytes",
                         "GL_MAX_SHADER_STORAGE_BLOCK_SIZE", limit);
    }
    return texture;
}

}  // namespace furl::gl
