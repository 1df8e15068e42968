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
    heads_.fill(kEnd);
    entries_.clear();
    current_ = 0;
  }
  void push(const Item& item, float nearness) {
    const int bucket = std::clamp((nearest_ - std::bit_cast<int32_t>(nearness)) >> shift_, current_, kBuckets - 1);
    entries_.push_back({item, heads_[bucket]});
    heads_[bucket] = static_cast<uint32_t>(entries_.size() - 1);
  }
  bool pop(Item& item) {
    while (heads_[current_] == kEnd) {
      if (current_ == kBuckets - 1) return false;
      ++current_;
    }
    const Entry& entry = entries_[heads_[current_]];
    item = entry.item;
    heads_[current_] = entry.next;
    return true;
  }

 private:
  static constexpr int kBuckets = 256;
  static constexpr uint32_t kEnd = ~0U;

  struct Entry {
    Item item;
    uint32_t next;
  };

  std::array<uint32_t, kBuckets> heads_{};
  std::vector<Entry> entries_;
  int32_t nearest_ = 0;
  int shift_ = 0, current_ = 0;
};

}  // namespace scancast
