// Memory for arrays that may be larger than the machine's.
#pragma once

#include <cstddef>
#include <memory>
#include <span>

namespace scancast {

/// Zeroed bytes. Many of them lie in a mapped file without a name, in `TMPDIR` or else /var/tmp, which the kernel
/// writes out when it needs the memory.
class Scratch {
 public:
  Scratch() = default;
  Scratch(const Scratch&) = delete;
  Scratch& operator=(const Scratch&) = delete;
  ~Scratch();

  /// Keeps the content, which may move. Throws `Error` if the disk is full.
  void grow(size_t size);
  std::span<std::byte> bytes() const { return {start_, size_}; }

 private:
  std::byte* start_ = nullptr;
  size_t size_ = 0;
  int file_ = -1;
};

}  // namespace scancast
