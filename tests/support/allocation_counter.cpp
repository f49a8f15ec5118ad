#include "support/allocation_counter.h"

#include <array>
#include <atomic>
#include <cerrno>
#include <string_view>

#include <sys/prctl.h>

#ifndef __has_feature  // Clang has it and GCC 12 does not.
#define __has_feature(feature) 0
#endif

namespace {

thread_local std::size_t allocations_by_this_thread = 0;
std::atomic<std::size_t> allocations_by_all_threads = 0;
std::atomic<std::size_t> allocations_by_watched_threads = 0;
std::atomic<const char*> watched_name = nullptr;

void note_allocation() noexcept {
    if (const char* watched = watched_name.load()) {
        std::array<char, 16> name{};
        prctl(PR_GET_NAME, name.data());
        if (std::string_view(name.data()) == watched) ++allocations_by_watched_threads;
    }
    ++allocations_by_this_thread;
    allocations_by_all_threads.fetch_add(1, std::memory_order_relaxed);
}

}  // namespace

// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name)
extern "C" {
#if defined(__SANITIZE_ADDRESS__) || defined(__SANITIZE_THREAD__) || __has_feature(address_sanitizer) || \
    __has_feature(thread_sanitizer)

// A sanitizer brings its own allocator, which offers a hook.
int __sanitizer_install_malloc_and_free_hooks(void (*)(const volatile void*, std::size_t),
                                              void (*)(const volatile void*));
[[maybe_unused]] static const int hooks_installed = __sanitizer_install_malloc_and_free_hooks(
    [](const volatile void*, std::size_t) { note_allocation(); }, [](const volatile void*) {});

#else

// The program's own definitions take the place of glibc's, in every shared library too.
void* __libc_malloc(std::size_t);
void* __libc_calloc(std::size_t, std::size_t);
void* __libc_realloc(void*, std::size_t);
void* __libc_memalign(std::size_t, std::size_t);

void* malloc(std::size_t size) noexcept {
    note_allocation();
    return __libc_malloc(size);
}
void* calloc(std::size_t count, std::size_t size) noexcept {
    note_allocation();
    return __libc_calloc(count, size);
}
void* realloc(void* memory, std::size_t size) noexcept {
    note_allocation();
    return __libc_realloc(memory, size);
}
void* memalign(std::size_t alignment, std::size_t size) noexcept {
    note_allocation();
    return __libc_memalign(alignment, size);
}
void* aligned_alloc(std::size_t alignment, std::size_t size) noexcept {
    return memalign(alignment, size);
}
int posix_memalign(void** memory, std::size_t alignment, std::size_t size) noexcept {
    *memory = memalign(alignment, size);
    return *memory != nullptr ? 0 : ENOMEM;
}

#endif
}
// NOLINTEND(readability-inconsistent-declaration-parameter-name)

namespace ionpilot::test {

std::size_t count_allocations(const std::function<void()>& work) {
    const std::size_t before = allocations_by_this_thread;
    work();
    return allocations_by_this_thread - before;
}

std::size_t count_allocations_in_all_threads(const std::function<void()>& work) {
    const std::size_t before = allocations_by_all_threads;
    work();
    return allocations_by_all_threads - before;
}

std::size_t count_allocations_in_threads_named(const char* name, const std::function<void()>& work) {
    allocations_by_watched_threads = 0;
    watched_name = name;
    work();
    watched_name = nullptr;
    return allocations_by_watched_threads;
}

}  // namespace ionpilot::test
