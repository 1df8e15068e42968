#include "core/visibility/cp3/cpg.hpp"

namespace scancast {
namespace {

constexpr uint8_t kHasEdgeUp = 1, kMarked = 2;

/// The order of the sweep. It has no branches, which no processor could predict.
bool liesAbove(const dvec3& point, const dvec3& other) {
  return (point.y < other.y) | ((point.y == other.y) & (point.x < other.x));
}

}  // namespace

/// A convex solid's graph has one critical vertex, but rounding can add more on a face that is seen edge-on.
void PlanarGraph::start(const SolidView& view, const uint8_t* fronts) {
  view_ = &view;
  fronts_ = fronts;
  const ConvexSolid& solid = *view.solid;
  points_.resize(solid.vertices.size());
  for (size_t index = 0; index < points_.size(); ++index) points_[index] = view.project(solid.vertices[index]);
  listEdgesDown();

  flags_.assign(points_.size(), 0);
  for (uint32_t index = 0; index < firstEdgesDown_.back(); ++index) flags_[edgesDown_[index].to] = kHasEdgeUp;
  criticalVertices_.clear();
  for (size_t vertex = 0; vertex < points_.size(); ++vertex) {
    if (!flags_[vertex] & (firstEdgesDown_[vertex] != firstEdgesDown_[vertex + 1])) {
      criticalVertices_.push_back(static_cast<Index>(vertex));
    }
  }
  std::ranges::sort(criticalVertices_, {}, [this](Index vertex) { return -points_[vertex].y; });
  edges_.clear();
  y_ = firstEnd_ = -INFINITY;
}

/// A vertex's neighbours are in cyclic order, so its edges need no sorting by slope: the leftmost is the one that comes
/// after a back face, or after an edge that does not lead down.
void PlanarGraph::listEdgesDown() {
  const ConvexSolid& solid = *view_->solid;
  edgesDown_.resize(solid.edges.size() + 1);
  firstEdgesDown_.resize(points_.size() + 1);
  ConvexSolid::Spoke* const listed = edgesDown_.data();
  const uint8_t* const fronts = fronts_;
  const dvec3* const points = points_.data();
  uint32_t end = 0;
  for (size_t vertex = 0; vertex < points_.size(); ++vertex) {
    const uint32_t first = firstEdgesDown_[vertex] = end;
    uint32_t leftmost = first;
    unsigned afterListed = 1;
    for (const ConvexSolid::Spoke& spoke : solid.spokesOf(static_cast<Index>(vertex))) {
      if (!(fronts[spoke.faceBefore] | fronts[spoke.faceAfter])) continue;
      const unsigned down = liesAbove(points[vertex], points[spoke.to]);
      listed[end] = spoke;
      leftmost += (end - leftmost) * (down & ~(afterListed & fronts[spoke.faceBefore]));
      end += down;
      afterListed = down;
    }
    if (leftmost != first) std::rotate(listed + first, listed + leftmost, listed + end);
  }
  firstEdgesDown_.back() = end;
}

void PlanarGraph::meet(double y) {
  if (y == y_) return;
  y_ = y;
  if (y >= firstEnd_) replaceEndedEdges();
  for (ActiveEdge& edge : edges_) {
    edge.crossing = edge.line.at(y);
    edge.column = firstColumn(edge.crossing.x);
  }
}

/// An edge that has ended gives its place to those that are found from its end.
void PlanarGraph::replaceEndedEdges() {
  std::swap(edges_, earlierEdges_);
  edges_.clear();
  for (const ActiveEdge& edge : earlierEdges_) {
    if (edge.line.lowerY > y_) {
      edges_.push_back(edge);
    } else {
      search(edge.lowerVertex);
    }
  }
  for (; !criticalVertices_.empty() && points_[criticalVertices_.back()].y <= y_; criticalVertices_.pop_back()) {
    search(criticalVertices_.back());
  }
  firstEnd_ = criticalVertices_.empty() ? INFINITY : points_[criticalVertices_.back()].y;
  for (const ActiveEdge& edge : edges_) firstEnd_ = std::min(firstEnd_, edge.line.lowerY);
}

/// The paper's Search: depth first and left to right, along all paths down from a vertex, to the edges that cross the
/// scanline. So they enter the AET in order.
void PlanarGraph::search(Index vertex) {
  if (flags_[vertex] & kMarked) return;
  flags_[vertex] |= kMarked;
  for (uint32_t index = firstEdgesDown_[vertex]; index < firstEdgesDown_[vertex + 1]; ++index) {
    const ConvexSolid::Spoke& edge = edgesDown_[index];
    if (points_[edge.to].y > y_) {
      edges_.emplace_back(points_[vertex], points_[edge.to], edge);
    } else {
      search(edge.to);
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
    const ActiveEdge &left = view_->mirrored ? *other : *edge, &right = view_->mirrored ? *edge : *other;
    const int from = std::max(first, left.column), to = std::min(end, right.column);
    if (from >= to) continue;
    const double perX = (right.crossing.y - left.crossing.y) / (right.crossing.x - left.crossing.x);
    visit(from, to, NearnessPlane{perX, 0, left.crossing.y - perX * left.crossing.x}, face);
  }
}

void PlanarGraph::fill(Scanline& line, int first, int end, bool untouched) const {
  forEachSpan(first, end, [&](int from, int to, const NearnessPlane& plane, Index face) {
    const SurfaceId surface = view_->firstSurface + view_->solid->faceIds[face];
    untouched ? line.fill(from, to, plane, surface) : line.fillWhereNearer(from, to, plane, surface);
  });
}

double PlanarGraph::nearnessAt(int column) const {
  double nearness = 0;
  forEachSpan(column, column + 1,
              [&](int, int, const NearnessPlane& plane, Index) { nearness = plane.at(sampleX(column), y_); });
  return nearness;
}

}  // namespace scancast
