#include "core/geometry/polygon.hpp"

namespace scancast {
namespace {

/// A ring from which ears are cut, seen along its normal.
class EarClipper {
 public:
  explicit EarClipper(std::span<const dvec3> ring) : ring_(ring), normal_(areaVector(ring)) {
    const auto count = static_cast<uint32_t>(ring.size());
    for (uint32_t index = 0; index < count; ++index) {
      previous_.push_back((index + count - 1) % count);
      next_.push_back((index + 1) % count);
    }
    for (uint32_t index = 0; index < count; ++index) {
      if (!convex(index)) reflex_.push_back(index);
    }
  }

  std::vector<uint32_t> run() {
    std::vector<uint32_t> triangles;
    uint32_t tip = 1;
    for (size_t left = ring_.size(); left >= 3; --left) {
      // A ring with no ear is degenerate. After one round, any corner will do.
      for (size_t tries = 0; tries < left && !isEar(tip); ++tries) tip = next_[tip];
      triangles.insert(triangles.end(), {previous_[tip], tip, next_[tip]});
      next_[previous_[tip]] = next_[tip];
      previous_[next_[tip]] = previous_[tip];
      std::erase(reflex_, tip);
      for (const uint32_t neighbour : {previous_[tip], next_[tip]}) {
        if (convex(neighbour)) std::erase(reflex_, neighbour);
      }
      tip = next_[tip];
    }
    return triangles;
  }

 private:
  double turn(uint32_t a, uint32_t b, uint32_t c) const {
    return glm::dot(glm::cross(ring_[b] - ring_[a], ring_[c] - ring_[a]), normal_);
  }
  bool convex(uint32_t tip) const { return turn(previous_[tip], tip, next_[tip]) > 0; }
  bool isEar(uint32_t tip) const {
    if (!convex(tip)) return false;
    const uint32_t a = previous_[tip], c = next_[tip];
    for (const uint32_t other : reflex_) {
      if (ring_[other] == ring_[a] || ring_[other] == ring_[tip] || ring_[other] == ring_[c]) continue;
      if (turn(a, tip, other) >= 0 && turn(tip, c, other) >= 0 && turn(c, a, other) >= 0) return false;
    }
    return true;
  }

  std::span<const dvec3> ring_;
  dvec3 normal_;
  std::vector<uint32_t> previous_, next_, reflex_;
};

}  // namespace

bool contains(const Rings<dvec2>& polygon, const dvec2& point) {
  bool inside = false;
  for (size_t index = 0; index < polygon.ends.size(); ++index) {
    const std::span<const dvec2> ring = polygon.ring(index);
    dvec2 from = ring.back();
    for (const dvec2& to : ring) {
      if ((from.y <= point.y) != (to.y <= point.y)) {
        inside ^= from.x + (point.y - from.y) * (to.x - from.x) / (to.y - from.y) <= point.x;
      }
      from = to;
    }
  }
  return inside;
}

dvec3 areaVector(std::span<const dvec3> ring) {
  dvec3 sum(0);
  for (size_t index = 2; index < ring.size(); ++index) {
    sum += glm::cross(ring[index - 1] - ring[0], ring[index] - ring[0]);
  }
  return sum;
}

std::vector<uint32_t> triangulate(std::span<const dvec3> ring) {
  return ring.size() < 3 ? std::vector<uint32_t>() : EarClipper(ring).run();
}

}  // namespace scancast
