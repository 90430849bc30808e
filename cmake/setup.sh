# shellcheck shell=bash
# What the demo, the tests, the benchmark and CI share: installing packages, and building.

furl_root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
furl_build=${FURL_BUILD_DIR:-$furl_root/build}

# Debian's names for what the tool and the viewer need.
furl_packages=(g++ cmake make libglm-dev zlib1g-dev libstb-dev libcli11-dev nlohmann-json3-dev python3-glad
    libegl-dev libopengl-dev libegl-mesa0 libgl1-mesa-dri libgdal-dev libnifti2-dev libznz-dev
    libglfw3-dev libimgui-dev libglx-mesa0)
# shellcheck disable=SC2034  # for the scripts that source this one
furl_test_packages=(catch2 gdal-bin git xvfb xauth xdotool glslang-tools libglew-dev parallel locales
    python3-numpy python3-pil python3-png python3-nibabel python3-tifffile python3-gdal netpbm)
furl_vulkan_packages=(libvulkan-dev mesa-vulkan-drivers)
# For the tests that FURL_EXTRA_TESTS turns on.
# shellcheck disable=SC2034
furl_extra_packages=(chromium clang python3 spirv-cross pkgconf g++-mingw-w64-x86-64-posix libz-mingw-w64-dev g++-aarch64-linux-gnu qemu-user
    "${furl_vulkan_packages[@]}")
# shellcheck disable=SC2034
furl_peer_packages=(libastcenc-dev liblerc-dev libzstd-dev libzfp-dev libcharls-dev libnanovdb-dev libwebp-dev
    libpng-dev)

# Installs those of the tool's packages, and of the arguments, that are missing.
install_packages() {
    install_missing "${furl_packages[@]}" "$@"
}

# The same for the arguments alone.
install_missing() {
    local wanted=("$@") missing=() package
    if ! command -v dpkg-query >/dev/null || ! command -v apt-get >/dev/null; then
        echo "This is not Debian, so nothing is installed for you. Furl needs your system's equivalents of: ${wanted[*]}"
        return
    fi
    for package in "${wanted[@]}"; do
        [[ $(dpkg-query -W -f '${db:Status-Status}\n' "$package" 2>/dev/null) =~ (^|$'\n')installed ]] || missing+=("$package")
    done
    ((${#missing[@]} > 0)) || return 0

    local as_root=(env DEBIAN_FRONTEND=noninteractive)
    if ((EUID != 0)); then
        if ! command -v sudo >/dev/null; then
            echo "Packages are missing, and there is no sudo. As root, run: apt-get install ${missing[*]}" >&2
            return 1
        fi
        as_root=(sudo "${as_root[@]}")
    fi
    echo "Installing: ${missing[*]}"
    "${as_root[@]}" apt-get update -qq
    "${as_root[@]}" apt-get install -y -qq --no-install-recommends "${missing[@]}" >/dev/null
}

# Installs the pinned npm packages of examples/web, unless they are there.
install_web_packages() {
    local web=$furl_root/examples/web
    command -v npm >/dev/null || install_missing npm
    if [[ ! $web/node_modules/.package-lock.json -nt $web/package-lock.json ]]; then
        # npm passes its own command's settings on to the scripts that it runs.
        npm --prefix "$web" ci --no-audit --no-fund --ignore-scripts --loglevel=error --include=dev --dry-run=false >&2
    fi
}

# Puts a program that Debian lacks on the path.
install_from_conda_forge() {
    local prefix=$furl_build/conda/$1
    ! command -v "$1" >/dev/null || return 0
    if ! command -v micromamba >/dev/null; then
        echo "There is no $1 on the PATH. Install it, or install micromamba, and it is fetched from conda-forge." >&2
        return 1
    fi
    [[ -x $prefix/bin/$1 ]] || micromamba create --quiet --yes --prefix "$prefix" --override-channels --channel conda-forge "$1"
    PATH=$PATH:$prefix/bin
}

furl_jobs() {
    getconf _NPROCESSORS_ONLN
}

# configure FOLDER [CMAKE_ARGUMENT...]
configure() {
    cmake -S "$furl_root" -B "$1" --log-level=WARNING "${@:2}" >/dev/null
}

# build_targets TARGET...: configures and builds in $furl_build.
build_targets() {
    configure "$furl_build"
    cmake --build "$furl_build" --parallel "$(furl_jobs)" --target "$@"
}
