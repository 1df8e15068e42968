// Deals convex solids into sets that do not intersect, as CP3 requires.
#pragma once

#include <map>

#include "core/scene/group.hpp"
#include "core/visibility/cp3/convex_solid.hpp"

namespace scancast {

/// A convex solid of an instance.
struct PlacedSolid {
  const ConvexSolid* solid;
  uint32_t instance;
  Box bounds;   ///< In the world.
  uint8_t set;  ///< `SolidSets::kMostSets` if every set holds a solid that it may intersect.
};

/// The convex solids of a group. CP3 needs solids whose insides are disjoint, so they are dealt into sets that are.
/// Solids that only touch share a set; the atoms of a molecule take a dozen or so.
class SolidSets {
 public:
  static constexpr int kMostSets = 64;

  /// Throws `Error` beyond the limits of the engine.
  explicit SolidSets(const Group& group);

  /// Null for an instance of which less than a tenth is convex solids, or that is scaled flat.
  const MeshSolids* solidsOf(uint32_t instance) const { return byInstance_[instance]; }
  const std::vector<PlacedSolid>& placed() const { return placed_; }
  int setCount() const { return setCount_; }
  size_t bytes() const;

 private:
  void deal(const Group& group);

  std::map<const Mesh*, std::shared_ptr<const MeshSolids>> meshes_;
  std::vector<const MeshSolids*> byInstance_;
  std::vector<PlacedSolid> placed_;
  int setCount_ = 0;
};

}  // namespace scancast
