// Object numbers, and sets of them at a bit an object, for what an edit or a view leaves out.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

namespace scancast {

/// Numbers a thing that users can select. A model's objects count from 0.
using ObjectNumber = uint32_t;
/// Stands in for the number where an instance holds many objects. No mask has it.
constexpr ObjectNumber kManyObjects = ~0U;

/// A set of the objects from `first` up to but not including `first + count`.
class ObjectMask {
 public:
  explicit ObjectMask(size_t count = 0, bool all = false, ObjectNumber first = 0)
      : words_((count + 63) / 64, all ? ~uint64_t{0} : 0), first_(first), count_(static_cast<uint32_t>(count)) {}

  /// Does nothing for an object outside the mask's range.
  void set(ObjectNumber object, bool member = true) {
    const uint32_t place = object - first_;
    if (place < count_ && has(object) != member) words_[place / 64] ^= uint64_t{1} << place % 64;
  }
  bool has(ObjectNumber object) const {
    const uint32_t place = object - first_;
    return place < count_ && (words_[place / 64] >> place % 64 & 1);
  }
  size_t size() const { return count_; }
  uint64_t hash() const;
  bool operator==(const ObjectMask&) const = default;

 private:
  std::vector<uint64_t> words_;
  ObjectNumber first_;
  uint32_t count_;
};

}  // namespace scancast
