// Projection and clipping of single faces, for every engine but the S-buffer.
#pragma once

#include "core/visibility/common/scanline.hpp"
#include "core/visibility/engine.hpp"

namespace scancast {

/// Takes faces to the screen in double precision, one at a time, as a sweep sees them.
class Projector {
 public:
  explicit Projector(const Sweep& sweep) : sweep_(sweep) {}

  /// False if nothing in a world box can show.
  bool mayShow(const Box& box) const;
  /// Cuts a face by the section plane and the near plane, and to a sample around the screen. False if nothing is left,
  /// if it is seen edge-on, or if it is one-sided and seen from behind.
  bool project(const Face& face);
  /// The same for a polygon in the world. `plane` has a unit normal towards its front.
  bool project(const Polygon& polygon, const dvec4& plane, bool twoSided);

  // What the last successful `project` made.
  const Rings<dvec2>& rings() const { return rings_; }
  const NearnessPlane& plane() const { return plane_; }

  /// Positive if the eye is on the front of a plane.
  double facing(const dvec4& plane) const {
    const Camera& camera = sweep_.camera;
    return camera.orthographic() ? -glm::dot(dvec3(plane), camera.forward()) : planeSide(plane, camera.eye());
  }

 private:
  bool seenEdgeOn(const Polygon& polygon, const dvec4& plane) const;
  NearnessPlane nearnessPlane(const dvec4& plane) const;

  const Sweep& sweep_;
  Polygon world_, sectioned_;
  Rings<dvec4> homogeneous_, scratch_;
  Rings<dvec2> rings_;
  NearnessPlane plane_;
};

}  // namespace scancast
