#include "core/scene/scratch.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/mman.h>
#include <unistd.h>

#include <cerrno>
#include <cstdlib>
#include <cstring>
#include <string>
#include <system_error>

#include "core/error.hpp"

namespace scancast {
namespace {

constexpr size_t kMostScratchInMemory = size_t{256} << 20;

/// /tmp is often memory itself.
std::string scratchFolder() {
  if (const char* named = std::getenv("TMPDIR"); named && *named) return named;  // NOLINT(concurrency-mt-unsafe)
  return access("/var/tmp", W_OK) == 0 ? "/var/tmp" : "/tmp";
}

[[noreturn]] void refuseScratch(size_t size, int cause) {
  throw Error("write_failed", fmt::format("cannot keep {} MiB of points in {}: {}; set TMPDIR to a folder with room",
                                          size >> 20, scratchFolder(), std::generic_category().message(cause)));
}

}  // namespace

Scratch::~Scratch() {
  if (start_) munmap(start_, size_);
  if (file_ >= 0) close(file_);
}

void Scratch::grow(size_t size) {
  if (size <= size_) return;
  const bool spills = file_ < 0 && size > kMostScratchInMemory;
  if (spills) {
    std::string name = scratchFolder() + "/scancast-XXXXXX";
    file_ = mkostemp(name.data(), O_CLOEXEC);
    if (file_ < 0) refuseScratch(size, errno);
    unlink(name.c_str());
  }
  // Without its blocks, a full disk would end the process at some later store.
  if (const int cause = file_ >= 0 ? posix_fallocate(file_, 0, static_cast<off_t>(size)) : 0)
    refuseScratch(size, cause);
  const int kind = file_ < 0 ? MAP_PRIVATE | MAP_ANONYMOUS : MAP_SHARED;
  void* const address = start_ && !spills ? mremap(start_, size_, size, MREMAP_MAYMOVE)
                                          : mmap(nullptr, size, PROT_READ | PROT_WRITE, kind, file_, 0);
  if (address == MAP_FAILED) throw std::bad_alloc();
  if (start_ && spills) {
    std::memcpy(address, start_, size_);
    munmap(start_, size_);
  }
  start_ = static_cast<std::byte*>(address);
  size_ = size;
}

}  // namespace scancast
