// Memory for textures and light buffers.
#pragma once

#include <sys/mman.h>

#include <algorithm>
#include <cstdlib>
#include <memory>
#include <new>

namespace scancast {

/// An array in which look-ups jump between rows. A large one has pages of its own, which go back to the system with it,
/// and asks for huge pages, which spare most address translations.
template <class T>
class LargeArray {
 public:
  LargeArray() = default;
  LargeArray(size_t count, T value) : values_(nullptr, Free{count * sizeof(T)}) {
    void* memory = bytes() < kMappedBytes
                       ? std::aligned_alloc(64, (bytes() + 63) / 64 * 64)
                       : mmap(nullptr, bytes(), PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (!memory || memory == MAP_FAILED) throw std::bad_alloc();
    if (bytes() >= kMappedBytes) madvise(memory, bytes(), MADV_HUGEPAGE);
    values_.reset(static_cast<T*>(memory));
    std::fill_n(data(), count, value);
  }

  T* data() { return values_.get(); }
  const T* data() const { return values_.get(); }
  size_t bytes() const { return values_.get_deleter().bytes; }

 private:
  static constexpr size_t kMappedBytes = 256 << 10;

  struct Free {
    size_t bytes;

    void operator()(T* values) const {
      if (bytes < kMappedBytes) {
        std::free(values);
      } else {
        munmap(values, bytes);
      }
    }
  };

  std::unique_ptr<T, Free> values_{nullptr, Free{0}};
};

}  // namespace scancast
