#include "core/visibility/cp3/active_object.hpp"

namespace scancast {

void ActiveObject::start(const SolidView& view) {
  view_ = &view;
  const ConvexSolid& solid = *view.solid;
  fronts_.resize(solid.planes.size());
  const vec4 eye = view.eye;
  std::ranges::transform(solid.planes, fronts_.begin(), [eye](const vec4& plane) { return glm::dot(plane, eye) > 0; });

  silhouette_.clear();
  const uint8_t* fronts = fronts_.data();
  for (const ConvexSolid::Edge& edge : solid.edges) {
    if (fronts[edge.faces[0]] == fronts[edge.faces[1]]) continue;
    dvec3 upper = view.project(solid.vertices[edge.from]), lower = view.project(solid.vertices[edge.to]);
    if (lower.y < upper.y) std::swap(upper, lower);
    if (firstRow(upper.y) < firstRow(lower.y)) silhouette_.emplace_back(upper, lower);
  }
  std::ranges::sort(silhouette_, {}, [](const EdgeLine& edge) { return edge.upper.y; });
  firstActive_ = nextEdge_ = 0;
  hasShown_ = false;
}

Axis ActiveObject::updateSilhouette(double y) {
  while (nextEdge_ < silhouette_.size() && silhouette_[nextEdge_].upper.y <= y) ++nextEdge_;
  dvec2 left(INFINITY, 0), right(-INFINITY, 0);
  for (size_t index = firstActive_; index < nextEdge_; ++index) {
    if (silhouette_[index].lowerY <= y) {
      silhouette_[index] = silhouette_[firstActive_++];
      continue;
    }
    const dvec2 crossing = silhouette_[index].at(y);
    if (crossing.x < left.x) left = crossing;
    if (crossing.x > right.x) right = crossing;
  }
  return {left, right, firstColumn(left.x), firstColumn(right.x), this};
}

const PlanarGraph& ActiveObject::updateGraph(double y) {
  if (!hasShown_) graph_.start(*view_, fronts_.data());
  hasShown_ = true;
  graph_.meet(y);
  return graph_;
}

}  // namespace scancast
