// Divides boxes in two by the surface area heuristic, for both clusters and trees.
#pragma once

#include <cstdint>
#include <limits>
#include <span>

#include "core/geometry/vectors.hpp"

namespace scancast {

/// A numbered box in floats, to be sorted into clusters or tree nodes.
struct SplitItem {
  vec3 low{std::numeric_limits<float>::infinity()}, high{-std::numeric_limits<float>::infinity()};
  uint32_t index = 0;

  void add(const vec3& otherLow, const vec3& otherHigh) {
    low = glm::min(low, otherLow);
    high = glm::max(high, otherHigh);
  }
  /// Half the surface area, in doubles so that neither tiny nor huge boxes overflow.
  double area() const {
    const dvec3 size = high - low;
    return size.x * size.y + size.y * size.z + size.z * size.x;
  }
};

SplitItem enclose(std::span<const SplitItem> items);

/// Reorders two or more items into two compact runs by the surface area heuristic. Returns the first run's length.
size_t splitItems(std::span<SplitItem> items);

}  // namespace scancast
