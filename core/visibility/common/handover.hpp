// Decides which instances an engine draws itself, and which it leaves to the S-buffer.
#pragma once

#include <vector>

#include "core/visibility/sbuffer/sbuffer.hpp"

namespace scancast {

/// Divides the instances that show in a sweep between an engine and the S-buffer. The S-buffer gets those that go to
/// fragment lists, point clouds, and those that the engine declines.
class Handover {
 public:
  /// `declines` is asked about each instance that the engine would otherwise take.
  explicit Handover(const Sweep& sweep, const SBuffer::Filter& declines = nullptr);

  bool taken(uint32_t layer, uint32_t instance) const { return fates_[layer][instance] == Fate::Taken; }
  bool handedOver(uint32_t layer, uint32_t instance) const { return fates_[layer][instance] == Fate::HandedOver; }
  uint64_t handedOverCount() const { return handedOverCount_; }

  /// Calls `visit(layer, instance)`, with their indices, for each instance that the engine takes.
  template <class Visit>
  void forEachTaken(Visit visit) const {
    for (uint32_t layer = 0; layer < fates_.size(); ++layer) {
      for (uint32_t instance = 0; instance < fates_[layer].size(); ++instance) {
        if (taken(layer, instance)) visit(layer, instance);
      }
    }
  }

 private:
  enum class Fate : uint8_t { LeftOut, Taken, HandedOver };

  std::vector<std::vector<Fate>> fates_;
  uint64_t handedOverCount_ = 0;
};

}  // namespace scancast
