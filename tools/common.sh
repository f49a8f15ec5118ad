# shellcheck shell=bash
# What the build, test, demo and CI scripts share. Sourcing it moves to the project's root.

set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."

build_packages=(
    cmake g++ ninja-build pkgconf
    cppzmq-dev flatbuffers-compiler libcli11-dev libconcurrentqueue-dev libcpp-httplib-dev libdeflate-dev
    libeigen3-dev libexpat1-dev libflatbuffers-dev libfmt-dev libhwy-dev libmsnumpress-dev libspdlog-dev
    libtomlplusplus-dev libzmq3-dev nettle-dev nlohmann-json3-dev zlib1g-dev
    libbenchmark-dev libgmock-dev libgtest-dev librapidcheck-dev
)

say() {
    printf '==> %s\n' "$*" >&2
}

fail() {
    printf 'error: %s\n' "$*" >&2
    exit 1
}

# Runs apt-get as root, and never lets it ask a question.
apt_get() {
    local command=(env DEBIAN_FRONTEND=noninteractive apt-get -qq --yes
        -o Acquire::Retries=3 -o DPkg::Lock::Timeout=120 -o Dpkg::Use-Pty=0 "$@")
    if ((EUID != 0)); then
        command -v sudo >/dev/null || fail "sudo is not installed; as root, run: apt-get $*"
        command=(sudo "${command[@]}")
    fi
    "${command[@]}" </dev/null
}

# Installs those of the given Debian packages that are missing. When none is, it needs no root and no network.
# Scripts that run side by side take turns, by a lock on this file.
install_packages() {
    if ! command -v dpkg-query >/dev/null; then
        say "This is not Debian; going on as if these were installed: $*"
        return
    fi
    flock 9
    local package missing=()
    for package in "$@"; do
        if [[ $(dpkg-query --show --showformat='${db:Status-Abbrev}' "$package" 2>/dev/null) != *[ih]i* ]]; then
            missing+=("$package")
        fi
    done
    ((${#missing[@]} > 0)) || return 0
    say "Installing ${missing[*]}"
    apt_get update || say "Some package lists could not be updated; trying with those at hand"
    apt_get install --no-install-recommends "${missing[@]}" >/dev/null
} 9<tools/common.sh

# A job for each core, as far as memory allows 1 GiB for each. CMAKE_BUILD_PARALLEL_LEVEL overrides it.
job_count() {
    local cores gibibytes
    cores=$(nproc)
    gibibytes=$(awk '/^MemAvailable:/ { print int($2 / 1048576) }' /proc/meminfo)
    echo "${CMAKE_BUILD_PARALLEL_LEVEL:-$((gibibytes >= cores ? cores : gibibytes > 1 ? gibibytes : 1))}"
}

# configure FOLDER [CMAKE-OPTION...]
configure() {
    local folder=$1 options=("${@:2}")
    install_packages "${build_packages[@]}"
    # CMake refuses to change the generator of a folder that it has configured before.
    [[ -f $folder/CMakeCache.txt ]] || options+=(-G Ninja)
    options+=("-DCMAKE_CXX_COMPILER_LAUNCHER=$(command -v ccache || true)")
    cmake -S . -B "$folder" --log-level=WARNING "${options[@]}" >&2
}

# build FOLDER TARGET...
build() {
    cmake --build "$1" --parallel "$(job_count)" --target "${@:2}" >&2
}

# run_tests FOLDER [CTEST-OPTION...]
# Many tests spend their time waiting, so two more run than there are cores.
run_tests() {
    ctest --test-dir "$1" --parallel "$(($(job_count) + 2))" --output-on-failure --no-tests=error \
        --no-label-summary "${@:2}"
}
