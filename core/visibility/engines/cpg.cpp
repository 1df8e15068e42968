#include "core/visibility/engines/cpg.hpp"

namespace scancast {
namespace {

constexpr uint8_t kHasEdgeUp = 1, kHasEdgeDown = 2, kMarked = 4;

}  // namespace

/// A convex solid's graph has one critical vertex, but rounding can add more on a face that is seen edge-on.
void PlanarGraph::start(const SolidView& view, const uint8_t* fronts) {
  view_ = &view;
  fronts_ = fronts;
  const ConvexSolid& solid = *view.solid;
  points_.resize(solid.vertices.size());
  for (size_t index = 0; index < points_.size(); ++index) points_[index] = view.project(solid.vertices[index]);

  flags_.assign(points_.size(), 0);
  for (const ConvexSolid::Edge& edge : solid.edges) {
    if (!(fronts[edge.faces[0]] | fronts[edge.faces[1]])) continue;
    const bool down = leadsDown(edge.from, edge.to), up = leadsDown(edge.to, edge.from);
    flags_[edge.from] |= down * kHasEdgeDown | up * kHasEdgeUp;
    flags_[edge.to] |= up * kHasEdgeDown | down * kHasEdgeUp;
  }
  criticalVertices_.clear();
  for (size_t vertex = 0; vertex < flags_.size(); ++vertex) {
    if (flags_[vertex] == kHasEdgeDown) criticalVertices_.push_back(static_cast<Index>(vertex));
  }
  std::ranges::sort(criticalVertices_, {}, [this](Index vertex) { return -points_[vertex].y; });
  edges_.clear();
  firstEnd_ = -INFINITY;
}

void PlanarGraph::meet(double y) {
  y_ = y;
  if (y < firstEnd_) return;
  // An edge that has ended gives its place to those that are found from its end.
  std::swap(edges_, earlierEdges_);
  edges_.clear();
  for (const ActiveEdge& edge : earlierEdges_) {
    edge.line.lowerY > y ? edges_.push_back(edge) : search(edge.lowerVertex);
  }
  for (; !criticalVertices_.empty() && points_[criticalVertices_.back()].y <= y; criticalVertices_.pop_back()) {
    search(criticalVertices_.back());
  }
  firstEnd_ = criticalVertices_.empty() ? INFINITY : points_[criticalVertices_.back()].y;
  for (const ActiveEdge& edge : edges_) firstEnd_ = std::min(firstEnd_, edge.line.lowerY);
}

/// The paper's Search: depth first, along all paths down from a vertex, to the edges that cross the scanline. The
/// cyclic order of its neighbours puts those into the AET in order, with no sorting.
void PlanarGraph::search(Index vertex) {
  if (flags_[vertex] & kMarked) return;
  flags_[vertex] |= kMarked;
  const std::span<const ConvexSolid::Spoke> spokes = view_->solid->spokesOf(vertex);
  const auto follows = [&](const ConvexSolid::Spoke& spoke) {
    return (fronts_[spoke.faceBefore] | fronts_[spoke.faceAfter]) && leadsDown(vertex, spoke.to);
  };
  // Begin after a spoke that is not followed, or that has a back face after it.
  size_t place = 0;
  while (place + 1 < spokes.size() && fronts_[spokes[place].faceAfter] && follows(spokes[place])) ++place;
  for (size_t left = spokes.size(); left > 0; --left) {
    place = place + 1 == spokes.size() ? 0 : place + 1;
    const ConvexSolid::Spoke& spoke = spokes[place];
    if (!follows(spoke)) continue;
    if (points_[spoke.to].y > y_) {
      edges_.push_back({{points_[vertex], points_[spoke.to]}, spoke.to, spoke.faceBefore, spoke.faceAfter});
    } else {
      search(spoke.to);
    }
  }
}

/// Calls `visit(first, end, plane, face)` for each front face that has samples among some columns of the scanline.
template <class Visit>
void PlanarGraph::forEachSpan(int first, int end, Visit visit) const {
  for (auto edge = edges_.begin(); edge != edges_.end(); ++edge) {
    const Index face = edge->faceAfter;
    if (!fronts_[face]) continue;
    // The face's other edge is the next, unless rounding has upset the order.
    auto other = edge + 1;
    if (other == edges_.end() || other->faceBefore != face)
      other = std::ranges::find(edges_, face, &ActiveEdge::faceBefore);
    if (other == edges_.end()) continue;
    dvec2 left = edge->line.at(y_), right = other->line.at(y_);
    if (view_->mirrored) std::swap(left, right);
    const int from = std::max(first, firstColumn(left.x)), to = std::min(end, firstColumn(right.x));
    if (from >= to) continue;
    const double perX = (right.y - left.y) / (right.x - left.x);
    visit(from, to, NearnessPlane{perX, 0, left.y - perX * left.x}, face);
  }
}

void PlanarGraph::fill(Scanline& line, int first, int end) const {
  forEachSpan(first, end, [&](int from, int to, const NearnessPlane& plane, Index face) {
    line.fillWhereNearer(from, to, plane, view_->firstSurface + view_->solid->faceIds[face]);
  });
}

double PlanarGraph::nearnessAt(int column) const {
  double nearness = 0;
  forEachSpan(column, column + 1,
              [&](int, int, const NearnessPlane& plane, Index) { nearness = plane.at(sampleX(column), y_); });
  return nearness;
}

}  // namespace scancast
