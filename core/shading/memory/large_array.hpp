// Storage for textures and light buffers.
#pragma once

#include <sys/mman.h>

#include <algorithm>
#include <cstdlib>
#include <memory>

namespace scancast {

/// An array in which look-ups jump between rows. It asks for large pages, which spare most address translations.
template <class T>
class LargeArray {
 public:
  LargeArray() = default;
  LargeArray(size_t count, T value) : bytes_(count * sizeof(T)) {
    constexpr size_t kLargePage = 2 << 20;
    const size_t alignment = bytes_ >= kLargePage ? kLargePage : 64;
    values_.reset(static_cast<T*>(std::aligned_alloc(alignment, (bytes_ + alignment - 1) / alignment * alignment)));
    if (!values_) throw std::bad_alloc();
    if (bytes_ >= kLargePage) madvise(data(), bytes_, MADV_HUGEPAGE);
    std::fill_n(data(), count, value);
  }

  T* data() { return values_.get(); }
  const T* data() const { return values_.get(); }
  size_t bytes() const { return bytes_; }

 private:
  struct Free {
    void operator()(T* values) const { std::free(values); }
  };

  size_t bytes_ = 0;
  std::unique_ptr<T, Free> values_;
};

}  // namespace scancast
