#include "core/visibility/common/screen_polygons.hpp"

#include "core/visibility/common/convex_pieces.hpp"

namespace scancast {
namespace {

Rect samplesWithin(std::span<const dvec2> points) {
  dvec2 low = points.front(), high = low;
  for (const dvec2& point : points) {
    low = glm::min(low, point);
    high = glm::max(high, point);
  }
  return {firstColumn(low.x), firstRow(low.y), firstColumn(high.x), firstRow(high.y)};
}

}  // namespace

void ScreenPolygons::add(std::span<const dvec2> points, std::span<const uint32_t> ringEnds, const NearnessPlane& plane,
                         SurfaceId surface) {
  const auto pointCount = static_cast<uint32_t>(points.size());
  if (ringEnds.empty()) ringEnds = {&pointCount, 1};
  polygons_.push_back({plane, samplesWithin(points), surface, static_cast<uint32_t>(points_.size()), pointCount,
                       static_cast<uint32_t>(ringEnds_.size()), static_cast<uint32_t>(ringEnds.size())});
  points_.insert(points_.end(), points.begin(), points.end());
  ringEnds_.insert(ringEnds_.end(), ringEnds.begin(), ringEnds.end());
}

PolygonCollector::PolygonCollector(const Sweep& sweep, const PolygonNeeds& needs)
    : needs_(needs),
      projector_(sweep),
      picture_{0, 0, sweep.camera.width(), sweep.camera.height()},
      faces_(needs.engine, needs.mostFaces, "faces in view"),
      count_(needs.engine, needs.mostPolygons, "polygons on the screen"),
      corners_(needs.engine, 8 * needs.mostFaces, "corners of faces in view"),
      splitting_(needs.engine, 20000000, "steps of splitting concave faces"),
      layers_(needs.engine, kMostLayers, "faces over a sample, on average") {}

void PolygonCollector::addInstance(const Layer& layer, uint32_t instance) {
  if (!projector_.mayShow(layer.group->instances()[instance].bounds())) return;
  forEachFace(layer, instance, [this](SurfaceId surface, const Face& face) { addFace(surface, face); });
}

void PolygonCollector::addFace(SurfaceId surface, const Face& face) {
  faces_.spend(1);
  corners_.spend(face.cluster->polygons ? face.cluster->vertexCount / face.cluster->faceCount : 3);
  if (projector_.project(face)) addProjected(surface);
}

void PolygonCollector::addPolygon(SurfaceId surface, const Polygon& polygon, const dvec4& plane, bool twoSided) {
  if (projector_.project(polygon, plane, twoSided)) addProjected(surface);
}

void PolygonCollector::addProjected(SurfaceId surface) {
  const Rings<dvec2>& rings = projector_.rings();
  if (!needs_.convex || rings.points.size() == 3) return keep(rings.points, rings.ends, surface);
  splitIntoConvexPieces(rings, pieces_, splitting_);
  for (size_t index = 0; index < pieces_.ends.size(); ++index) keep(pieces_.ring(index), {}, surface);
}

void PolygonCollector::keep(std::span<const dvec2> points, std::span<const uint32_t> ringEnds, SurfaceId surface) {
  if (!needs_.betweenSamples && samplesWithin(points).intersection(picture_).empty()) return;
  count_.spend(1);
  const std::span<const dvec2> outline = ringEnds.empty() ? points : points.first(ringEnds.front());
  // With the margin to which polygons are cut.
  const double pictureArea = (picture_.width() + 2.0) * (picture_.height() + 2.0);
  unspentArea_ += std::min(std::abs(doubleArea(outline)) / 2, pictureArea);
  if (unspentArea_ >= pictureArea) {
    unspentArea_ -= pictureArea;
    layers_.spend(1);
  }
  polygons_.add(points, ringEnds, projector_.plane(), surface);
}

ScreenPolygons projectSweep(const Sweep& sweep, const Handover& handover, const PolygonNeeds& needs) {
  PolygonCollector collector(sweep, needs);
  handover.forEachTaken(
      [&](uint32_t layer, uint32_t instance) { collector.addInstance(sweep.scene->layers()[layer], instance); });
  return collector.take();
}

}  // namespace scancast
