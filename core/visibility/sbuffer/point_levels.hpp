// How finely the S-buffer draws a point cloud in one sweep: which nodes, how many points of a cluster, and how large.
#pragma once

#include "core/visibility/sbuffer/mesh_projection.hpp"

namespace scancast {

class PointLevels {
 public:
  PointLevels() = default;
  /// `mostNearness` leaves out nearer points.
  PointLevels(const Sweep& sweep, const Instance& cloud, float mostNearness);

  /// Whether a node's stand-in is fine enough at a nearness.
  bool suffices(const PointNode& node, float nearest) const { return node.radius <= wantedRadius(nearest); }
  /// A copy of a node whose boxes also hold the discs of their points.
  TreeNode widened(const PlacedMesh& placed, uint32_t node) const;
  /// As few of a cluster's points as close its surface at a nearness.
  PointBatch batch(const PlacedMesh& placed, uint32_t cluster, float nearest) const;

 private:
  /// In the mesh's units.
  float wantedRadius(float nearness) const { return wanted_ * sampleWidth_ / (orthographic_ ? 1 : nearness); }

  PointBatch common_{};
  float wanted_ = 0;       ///< The radius in samples below which finer points add nothing.
  float sampleWidth_ = 0;  ///< In the mesh's units, where w is 1.
  float size_ = 1;
  float widening_ = 1;  ///< The most that a disc grows by, for its size and its place in the picture.
  bool orthographic_ = false;
};

/// The nearness beyond which a group's crowd is drawn in place of its objects, or 0 if it is not drawn in this sweep.
float crowdNearness(const Sweep& sweep, const Group& group);

}  // namespace scancast
