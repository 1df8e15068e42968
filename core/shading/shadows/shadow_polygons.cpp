#include "core/shading/shadows/shadow_polygons.hpp"

#include <utility>

#include "core/shading/samples.hpp"
#include "core/shading/view_space.hpp"

namespace scancast {
namespace {

/// Takes a world polygon to the sun's space, and returns its bounds there.
Box moveToSun(const SunSpace& space, Polygon& polygon) {
  Box bounds;
  for (dvec3& point : polygon.points) bounds.add(point = space.point(point));
  return bounds;
}

void keepSide(Polygon& polygon, const dvec4& plane, Polygon& scratch) {
  clipRings(
      polygon, [&](const dvec3& point) { return planeSide(plane, point); }, scratch);
  std::swap(polygon, scratch);
}

/// Calls `visit` for a column of a band and for each level of its fragment lists.
template <class SomeBand, class Visit>
void forEachLevel(SomeBand& band, int column, Visit visit) {
  visit(band.columns[column]);
  for (uint32_t level = band.firstFragments[column]; level != 0; level = band.fragments[level].next) {
    visit(band.fragments[level]);
  }
}

}  // namespace

ShadowCasters::ShadowCasters(const Scene& scene, const dvec3& sun, const std::optional<dvec4>& section)
    : space(sun, focusOf(scene).centre()), tolerance(1e-5 * focusOf(scene).diagonal()) {
  Polygon polygon, scratch;
  forEachFace(scene, [&](SurfaceId, const Face& face) {
    if (!face.instance->material->opaque()) return;
    face.worldPolygon(polygon);
    if (section) keepSide(polygon, -*section, scratch);
    const Box bounds = moveToSun(space, polygon);
    if (!polygon.empty()) casters.push_back({polygon, bounds});
  });
}

void ShadowPolygons::begin(const Sweep& sweep, const ShadowCasters& casters) {
  sweep_ = &sweep;
  casters_ = &casters;
  receivers_.clear();
}

void ShadowPolygons::castShadows(SurfaceId surface, Receiver& receiver) const {
  const SunSpace& space = casters_->space;
  const Face face = sweep_->scene->face(surface);
  Polygon polygon, scratch;
  face.worldPolygon(polygon);
  const Box bounds = moveToSun(space, polygon);
  const dvec4 world = face.worldPlane();
  dvec4 plane(space.direction(world), planeSide(world, space.origin));
  if (plane.z > 0) plane = -plane;
  if (!(plane.z < -1e-6)) return;  // The sun grazes it.

  // A sample on the face's very edge may lie a little outside it, and must not escape a shadow that goes on there.
  const double margin = casters_->tolerance + bounds.diagonal() / 100;
  const dvec3 low = bounds.low - margin, high = bounds.high + margin;
  const dvec4 limits[] = {plane - dvec4(0, 0, 0, casters_->tolerance),
                          {1, 0, 0, -low.x},
                          {-1, 0, 0, high.x},
                          {0, 1, 0, -low.y},
                          {0, -1, 0, high.y}};
  for (const auto& [outline, box] : casters_->casters) {
    if (box.low.x > high.x || box.high.x < low.x || box.low.y > high.y || box.high.y < low.y || box.low.z > high.z)
      continue;
    polygon = outline;
    for (const dvec4& limit : limits) keepSide(polygon, limit, scratch);
    if (polygon.empty()) continue;
    for (dvec3& point : polygon.points) {
      point = space.toWorld({point.x, point.y, -planeSide(plane, {point.x, point.y, 0}) / plane.z});
    }
    Polygon onScreen = sweep_->camera.clipAndProject(polygon);
    if (!onScreen.empty()) receiver.shadows.emplace_back(std::move(onScreen));
  }
}

void ShadowPolygons::findReceivers(const Band& band) {
  for (int column = 0; column < band.width(); ++column) {
    forEachLevel(band, column, [&](const Column& level) {
      SurfaceId above = kNoSurface;
      for (const SurfaceId surface : level.surface) {
        if (std::exchange(above, surface) == surface || surface == kNoSurface) continue;
        Receiver& receiver = receivers_[surface];
        if (receiver.lastTop < 0) castShadows(surface, receiver);
        if (std::exchange(receiver.lastTop, band.top) != band.top) receiver.left = column;
        receiver.right = column + 1;
      }
    });
  }
  std::erase_if(receivers_, [&](const auto& entry) { return entry.second.lastTop != band.top; });
}

void ShadowPolygons::markSpans(SurfaceId surface, const Receiver& receiver, int lane, Band& band) const {
  const auto columnAt = [&](double x) {
    return std::clamp(static_cast<int>(std::ceil(x - 0.5)) - band.left, receiver.left, receiver.right);
  };
  for (size_t index = 0; index + 1 < crossings_.size(); index += 2) {
    for (int column = columnAt(crossings_[index]), end = columnAt(crossings_[index + 1]); column < end; ++column) {
      forEachLevel(band, column, [&](Column& level) {
        if (level.surface[lane] == surface) level.surface[lane] |= kInShadow;
      });
    }
  }
}

void ShadowPolygons::mark(Band& band) {
  findReceivers(band);
  for (auto& [surface, receiver] : receivers_) {
    for (Shadow& shadow : receiver.shadows) {
      for (int lane = 0; lane < kBandRows && !shadow.edges.finished(); ++lane) {
        shadow.edges.cross(band.top + lane + 0.5, crossings_);
        markSpans(surface, receiver, lane, band);
      }
    }
  }
}

}  // namespace scancast
