// CPG, critical-points scan conversion of planar graphs: Barkan and Gordon, "CP3: Robust, Output-sensitive Display of
// Convex Polyhedra in Scanline Mode", section 3 and appendix A. Scanlines go down here, so the paper's up is down.
#pragma once

#include "core/visibility/common/scanline.hpp"
#include "core/visibility/cp3/convex_solid.hpp"

namespace scancast {

/// A convex solid as one picture sees it. All of it is beyond the near plane.
struct SolidView {
  const ConvexSolid* solid;
  dmat4 toScreen;
  vec4 eye;  ///< Homogeneous, in the space of the solid's planes.
  SurfaceId firstSurface;
  bool mirrored;
  float nearest;         ///< The nearness of its nearest vertex.
  int firstRow, endRow;  ///< The first is that of its y-critical point.
  uint32_t set;

  /// As x, y and nearness.
  dvec3 project(const vec3& vertex) const {
    const dvec4 point = toScreen * dvec4(vertex, 1);
    return dvec3(point) * (1 / point.w);
  }
};

/// An edge on the screen that is not level.
struct EdgeLine {
  EdgeLine(const dvec3& upperEnd, const dvec3& lowerEnd) : upper(upperEnd), lowerY(lowerEnd.y) {
    slope = dvec2(lowerEnd.x - upper.x, lowerEnd.z - upper.z) / (lowerY - upper.y);
  }

  /// The x and the nearness at which it crosses a scanline.
  dvec2 at(double y) const { return dvec2(upper.x, upper.z) + slope * (y - upper.y); }

  dvec3 upper;
  dvec2 slope;
  double lowerY;
};

/// The edges of a solid's front faces: a planar graph on the screen, with an active edge table of its own.
class PlanarGraph {
 public:
  /// Projects the graph and finds its critical vertices. `fronts` holds 1 for each front face. Both arguments must
  /// last while the graph is in use.
  void start(const SolidView& view, const uint8_t* fronts);
  /// The paper's Meet: brings the AET down to a scanline, over any distance.
  void meet(double y);
  /// The paper's CPG_Fill, from column `first` up to `end` of the scanline last met. Unless `untouched`, something
  /// nearer may be drawn there already.
  void fill(Scanline& line, int first, int end, bool untouched) const;
  /// The nearness of the front at a column of the scanline last met, or 0.
  double nearnessAt(int column) const;

 private:
  using Index = ConvexSolid::Index;

  struct ActiveEdge {
    ActiveEdge(const dvec3& upper, const dvec3& lower, const ConvexSolid::Spoke& down)
        : line(upper, lower), lowerVertex(down.to), faceBefore(down.faceBefore), faceAfter(down.faceAfter) {}

    EdgeLine line;
    Index lowerVertex;
    Index faceBefore, faceAfter;  ///< To its left and right; in a mirrored solid the AET runs the other way.
    dvec2 crossing{0};            ///< With the scanline.
    int column = 0;
  };

  void listEdgesDown();
  void replaceEndedEdges();
  void search(Index vertex);
  template <class Visit>
  void forEachSpan(int first, int end, Visit visit) const;

  const SolidView* view_ = nullptr;
  const uint8_t* fronts_ = nullptr;
  std::vector<dvec3> points_;
  std::vector<uint8_t> flags_;
  std::vector<Index> criticalVertices_;        ///< Those not met yet, with the highest last.
  std::vector<ConvexSolid::Spoke> edgesDown_;  ///< For each vertex, left to right: the paper's v.up.
  std::vector<uint32_t> firstEdgesDown_;
  std::vector<ActiveEdge> edges_, earlierEdges_;
  double y_ = 0, firstEnd_ = 0;  ///< The scanline, and the y down to which the AET needs no change.
};

}  // namespace scancast
