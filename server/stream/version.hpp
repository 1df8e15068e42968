// Numbers by which streams tell whether what they were sent still holds.
#pragma once

#include <atomic>
#include <cstdint>

namespace scancast {

/// No two are the same, whichever camera they are for. So a stream that changes its channel is owed all of the new
/// one's.
inline uint64_t newVersion() {
  static std::atomic<uint64_t> last{0};
  return ++last;
}

}  // namespace scancast
