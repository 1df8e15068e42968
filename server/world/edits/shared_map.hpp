// A map that is cheap to copy, so that each snapshot can have its own.
#pragma once

#include <algorithm>
#include <array>
#include <functional>
#include <memory>
#include <vector>

namespace scancast {

/// A hash map whose copies share all buckets until one of them is changed. Copies may be read by any thread, while one
/// thread makes and changes them.
template <class Key, class Value>
class SharedMap {
 public:
  /// Null if absent.
  const Value* find(const Key& key) const {
    const std::shared_ptr<Bucket>& bucket = buckets_[place(key)];
    if (!bucket) return nullptr;
    const auto found = std::ranges::find(*bucket, key, &Entry::first);
    return found == bucket->end() ? nullptr : &found->second;
  }

  void set(const Key& key, Value value) { ownWithout(key).emplace_back(key, std::move(value)); }
  void erase(const Key& key) { ownWithout(key); }

  /// Calls `visit(key, value)` in no stated order.
  template <class Visit>
  void forEach(Visit visit) const {
    for (const std::shared_ptr<Bucket>& bucket : buckets_) {
      if (!bucket) continue;
      for (const auto& [key, value] : *bucket) visit(key, value);
    }
  }

 private:
  using Entry = std::pair<Key, Value>;
  using Bucket = std::vector<Entry>;
  static constexpr size_t kBuckets = 1024;

  static size_t place(const Key& key) { return std::hash<Key>{}(key) % kBuckets; }

  Bucket& ownWithout(const Key& key) {
    std::shared_ptr<Bucket>& bucket = buckets_[place(key)];
    if (bucket.use_count() != 1) bucket = std::make_shared<Bucket>(bucket ? *bucket : Bucket());
    std::erase_if(*bucket, [&](const Entry& entry) { return entry.first == key; });
    return *bucket;
  }

  std::array<std::shared_ptr<Bucket>, kBuckets> buckets_;
};

}  // namespace scancast
