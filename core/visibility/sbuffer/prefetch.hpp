// Asks for memory some time before it is read.
#pragma once

#include <cstddef>

namespace scancast {

[[gnu::always_inline]] inline void prefetch(const void* start, size_t bytes) {
  const char* const first = static_cast<const char*>(start);
#pragma GCC unroll 24
  for (size_t offset = 0; offset < bytes; offset += 64) __builtin_prefetch(first + offset);
  __builtin_prefetch(first + bytes - 1);
  asm volatile("");  // Or GCC takes this for a function without effects, and drops its calls.
}

}  // namespace scancast
