#include "core/visibility/spans/separate.hpp"

#include <algorithm>

#include "core/scene/tree.hpp"
#include "core/visibility/common/convex_pieces.hpp"
#include "core/visibility/spans/grid.hpp"

namespace scancast {
namespace {

/// Adds a convex ring as a facet, unless moving its corners to the grid leaves no area. Moving may dent it, so this
/// takes their convex hull (Andrew's monotone chain).
void addOnGrid(ScreenPolygons& facets, const Facet& ring) {
  std::vector<GridPoint> points(ring.corners.size()), hull;
  std::ranges::transform(ring.corners, points.begin(), GridPoint::nearest);
  std::ranges::sort(points);
  hull.reserve(points.size() + 1);
  for (int chain = 0; chain < 2; ++chain) {
    const size_t start = hull.size();
    for (const GridPoint& point : points) {
      while (hull.size() >= start + 2 && GridLine{hull[hull.size() - 2], hull.back()}.side(point) >= 0) hull.pop_back();
      hull.push_back(point);
    }
    hull.pop_back();
    std::ranges::reverse(points);
  }
  if (hull.size() < 3) return;
  std::vector<dvec2> corners(hull.size());
  std::ranges::transform(hull, corners.begin(), &GridPoint::onScreen);
  facets.add(corners, {}, ring.plane, ring.surface);
}

/// A box in x, y and the logarithm of nearness, which has room for all that the facet is not clear of.
Box reachOf(const Facet& facet, double tolerance) {
  constexpr double kDepthScale = 1000;  // About as a perspective view scales x and y, so that the tree splits depth.
  Box box;
  for (const dvec2& corner : facet.corners) {
    box.add(dvec3(corner, std::log(Scanline::stored(facet.plane.at(corner))) * kDepthScale));
  }
  box.low.z -= 2 * tolerance * kDepthScale;
  box.high.z += 2 * tolerance * kDepthScale;
  return box;
}

class Separator {
 public:
  Separator(const ScreenPolygons& convex, int coplanarSteps, Budget& steps) : order_(coplanarSteps), steps_(steps) {
    for (size_t index = 0; index < convex.size(); ++index) {
      steps_.spend(100);
      addOnGrid(whole_, facetOf(convex, index));
    }
    for (size_t index = 0; index < whole_.size(); ++index) {
      boxes_.push_back(reachOf(facetOf(whole_, index), coplanarTolerance(coplanarSteps)));
    }
    tree_ = buildTree(boxes_);
    touched_.resize(whole_.size());
    cutters_.resize(whole_.size());
  }

  Facets run() {
    for (uint32_t index = 0; index < whole_.size(); ++index) meetNeighbours(index, tree_.front());
    Facets facets;
    for (uint32_t index = 0; index < whole_.size(); ++index) {
      const Facet facet = facetOf(whole_, index);
      if (cutters_[index].empty()) {
        facets.polygons.add(facet.corners, {}, facet.plane, facet.surface);
      } else {
        split(facet, cutters_[index], facets);
      }
      facets.touched.resize(facets.size(), touched_[index]);
    }
    return facets;
  }

 private:
  void meetNeighbours(uint32_t index, const TreeNode& node) {
    steps_.spend(4);
    const vec3 low(boxes_[index].low), high(boxes_[index].high);
    for (uint32_t slot = 0; slot < node.count; ++slot) {
      bool apart = false;
      for (int axis = 0; axis < 3; ++axis) {
        apart |= node.low[axis][slot] > high[axis] || node.high[axis][slot] < low[axis];
      }
      if (apart) continue;
      const uint32_t child = node.child[slot];
      if (!(child & TreeNode::kLeaf)) {
        meetNeighbours(index, tree_[child]);
      } else if (child - TreeNode::kLeaf > index) {
        meet(index, child - TreeNode::kLeaf);
      }
    }
  }

  void meet(uint32_t index, uint32_t otherIndex) {
    const Facet facet = facetOf(whole_, index), other = facetOf(whole_, otherIndex);
    const size_t work = facet.corners.size() * other.corners.size();
    steps_.spend(work / 3);
    if (beside(facet, other) || beside(other, facet)) return;
    steps_.spend(2 * work);
    const Lead lead = order_.compare(facet, other);
    if (lead.clear() || (!order_.overlapped() && !lead.intersect())) return;
    touched_[index] = touched_[otherIndex] = true;
    if (!lead.intersect()) return;
    if (doubleArea(facet.corners) > doubleArea(other.corners)) std::swap(index, otherIndex);
    cutters_[index].push_back(otherIndex);
  }

  /// Whether an edge of `facet` has all of `other` on its outside, as with most neighbours in a mesh.
  static bool beside(const Facet& facet, const Facet& other) {
    dvec2 from = facet.corners.back();
    for (const dvec2& to : facet.corners) {
      const auto outside = [&](const dvec2& point) { return insideEdge(from, to, point) <= 0; };
      if (std::ranges::all_of(other.corners, outside)) return true;
      from = to;
    }
    return false;
  }

  void split(const Facet& facet, std::span<const uint32_t> cutters, Facets& facets) {
    std::vector<Rings<dvec2>> pieces(1);
    pieces[0].points.assign(facet.corners.begin(), facet.corners.end());
    pieces[0].closeRing();
    for (const uint32_t index : cutters) {
      const Facet cutter = facetOf(whole_, index);
      const auto inFront = [&](const dvec2& point) { return facet.plane.at(point) - cutter.plane.at(point); };
      const auto behind = [&](const dvec2& point) { return -inFront(point); };
      for (size_t piece = pieces.size(); piece-- > 0;) {
        const Facet part{pieces[piece].points, facet.plane, facet.surface};
        steps_.spend(part.corners.size());
        if (!order_.overPlane(part, cutter).intersect()) continue;
        steps_.spend(2 * part.corners.size() * cutter.corners.size());
        if (!order_.compare(part, cutter).intersect()) continue;
        steps_.spend(1000);  // Mostly for the memory that a piece will take.
        const Rings<dvec2> uncut = std::move(pieces[piece]);
        clipRings(uncut, inFront, pieces[piece]);
        clipRings(uncut, behind, pieces.emplace_back());
        ++facets.splits;
      }
    }
    for (const Rings<dvec2>& piece : pieces) {
      if (!piece.empty()) addOnGrid(facets.polygons, {piece.points, facet.plane, facet.surface});
    }
  }

  FacetOrder order_;
  Budget& steps_;
  ScreenPolygons whole_;
  std::vector<Box> boxes_;
  std::vector<TreeNode> tree_;
  std::vector<bool> touched_;
  std::vector<std::vector<uint32_t>> cutters_;  ///< For each facet, the larger ones that it intersects.
};

}  // namespace

Facets separate(const ScreenPolygons& convex, int coplanarSteps, Budget& steps) {
  return Separator(convex, coplanarSteps, steps).run();
}

Facets facetsOfSweep(const Sweep& sweep, const Handover& handover, const char* engine, Budget& steps) {
  const PolygonNeeds needs{.engine = engine, .convex = true, .mostPolygons = 200000};
  return separate(projectSweep(sweep, handover, needs), sweep.camera.coplanarSteps(), steps);
}

}  // namespace scancast
