// The queue that gives the S-buffer the boxes of a band from near to far.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <vector>

namespace scancast {

/// Gives items roughly near to far, in constant time each, by buckets of nearness.
template <class Item>
class DepthQueue {
 public:
  /// Spreads the buckets over a range of nearness, more finely where it is small.
  void setRange(float farthest, float nearest) {
    nearest_ = std::bit_cast<int32_t>(nearest);
    const auto span = static_cast<uint32_t>(std::max(nearest_ - std::bit_cast<int32_t>(farthest), 0));
    shift_ = std::bit_width(span / kBuckets);
  }
  void clear() {
    used_ = {};
    entries_.clear();
    current_ = 0;
  }
  void push(const Item& item, float nearness) {
    const int bucket = std::clamp((nearest_ - std::bit_cast<int32_t>(nearness)) >> shift_, current_, kBuckets - 1);
    uint64_t& used = used_[bucket / 64];
    const uint64_t bit = uint64_t{1} << bucket % 64;
    entries_.push_back({item, used & bit ? heads_[bucket] : kEnd});
    used |= bit;
    heads_[bucket] = static_cast<uint32_t>(entries_.size() - 1);
  }
  bool pop(Item& item) {
    size_t word = current_ / 64;
    while (!used_[word]) {
      if (++word == used_.size()) return false;
    }
    current_ = static_cast<int>(64 * word) + std::countr_zero(used_[word]);
    const Entry& entry = entries_[heads_[current_]];
    item = entry.item;
    heads_[current_] = entry.next;
    used_[word] ^= uint64_t{entry.next == kEnd} << current_ % 64;
    return true;
  }

 private:
  /// From afar, a wall must still come before what stands just behind it.
  static constexpr int kBuckets = 4096;
  static constexpr uint32_t kEnd = ~0U;

  struct Entry {
    Item item;
    uint32_t next;
  };

  std::array<uint32_t, kBuckets> heads_{};
  std::array<uint64_t, kBuckets / 64> used_{};  ///< A bit for each bucket whose head counts.
  std::vector<Entry> entries_;
  int32_t nearest_ = 0;
  int shift_ = 0, current_ = 0;
};

}  // namespace scancast
