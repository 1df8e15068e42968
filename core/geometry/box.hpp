// Axis-aligned bounding boxes in double precision.
#pragma once

#include <limits>

#include "core/geometry/vectors.hpp"

namespace scancast {

/// An axis-aligned box. It starts empty.
struct Box {
  dvec3 low{std::numeric_limits<double>::infinity()};
  dvec3 high{-std::numeric_limits<double>::infinity()};

  bool empty() const { return low.x > high.x; }
  dvec3 centre() const { return (low + high) / 2.0; }
  dvec3 size() const { return high - low; }
  double diagonal() const { return empty() ? 0 : glm::length(size()); }
  dvec3 corner(int index) const {
    return {index & 1 ? high.x : low.x, index & 2 ? high.y : low.y, index & 4 ? high.z : low.z};
  }
  void add(const dvec3& point) {
    low = glm::min(low, point);
    high = glm::max(high, point);
  }
  void add(const Box& other) {
    low = glm::min(low, other.low);
    high = glm::max(high, other.high);
  }
  Box transformed(const dmat4& affine) const {
    Box result;
    for (int index = 0; index < 8 && !empty(); ++index) result.add(transformPoint(affine, corner(index)));
    return result;
  }
};

}  // namespace scancast
