#include "core/scene/queries/floors.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "core/geometry/compass.hpp"

namespace scancast {
namespace {

// In metres.
constexpr double kLeastHeadroom = 1.9, kHalfPace = 0.4, kLongView = 12, kThickestFloor = 0.5;
constexpr int kPlumbLines = 1200, kMostHitsOnPlumbLine = 400;
constexpr double kEndless = std::numeric_limits<double>::infinity();

}  // namespace

FloorProbe::FloorProbe(const Model& model) : model_(model), up_(glm::normalize(model.scene->environment().up)) {
  if (model.unit) {
    metre_ = 1 / *model.unit;
  } else if (model.startsInside) {
    const double room = freeWay(model.start.eye, up_) + freeWay(model.start.eye, -up_);
    if (std::isnormal(room) && (room < 2 || room > 20)) metre_ = room / 2.8;
  }
}

std::optional<Hit> FloorProbe::cast(const dvec3& from, const dvec3& direction, bool throughDoors) const {
  return castRay(*model_.scene,
                 {.ray = {from, direction}, .backFaces = true, .passes = throughDoors ? model_.doors.get() : nullptr});
}

double FloorProbe::freeWay(const dvec3& from, const dvec3& direction) const {
  const std::optional<Hit> hit = cast(from, direction, true);
  return hit ? hit->distance : kEndless;
}

/// The bottom of a solid, met from within, is no floor.
bool FloorProbe::isFloor(const Hit& hit) const {
  const Face face = model_.scene->face(hit.surface);
  const bool within = face.index < face.cluster->solidFaces && glm::dot(dvec3(face.worldPlane()), up_) < 0;
  return !within && glm::dot(hit.normal, up_) > 0.95;
}

std::vector<FloorSpot> FloorProbe::findSpots() const {
  std::vector<FloorSpot> spots;
  const Box& focus = model_.scene->environment().focus;
  if (focus.empty()) return spots;
  const dvec3 east = compass(up_, 90), north = compass(up_, 0);
  const auto extent = [&](const dvec3& axis) { return axis * glm::dot(focus.size(), glm::abs(axis)); };
  for (int line = 1; line <= kPlumbLines; ++line) {
    // An additive sequence, since a square grid could run along the walls.
    const dvec2 place = glm::fract(dvec2(0.7548777, 0.5698403) * static_cast<double>(line)) - 0.5;
    dvec3 from = focus.centre() + extent(east) * place.x + extent(north) * place.y + extent(up_) + up_ * metre_;
    double above = kEndless;
    const size_t before = spots.size();
    for (int count = 0; count < kMostHitsOnPlumbLine; ++count) {
      const std::optional<Hit> hit = cast(from, -up_, true);
      if (!hit) break;
      const double headroom = (above - heightOf(hit->point)) / metre_;
      if (headroom >= kLeastHeadroom && isFloor(*hit)) spots.push_back({hit->point, headroom});
      const double depth = spots.size() > before ? heightOf(spots.back().point - hit->point) / metre_ : kEndless;
      if (depth < kThickestFloor) spots.back().thickness = depth;
      above = heightOf(hit->point);
      from = hit->point - up_ * (0.01 * metre_);
    }
  }
  return spots;
}

std::optional<FloorSpot> FloorProbe::spotBelow(const dvec3& point) const {
  const std::optional<Hit> floor = cast(point, -up_, true);
  if (!floor || !isFloor(*floor)) return std::nullopt;
  const double headroom = (floor->distance + freeWay(point, up_)) / metre_;
  return headroom >= kLeastHeadroom ? std::optional(FloorSpot{floor->point, headroom}) : std::nullopt;
}

Outlook FloorProbe::outlookFrom(const dvec3& floor, const dvec3& towards) const {
  constexpr int kWays = 24;
  Outlook outlook;
  std::array<double, kWays> views{};
  for (int way = 0; way < kWays; ++way) {
    const dvec3 direction = compass(up_, 360.0 * way / kWays);
    const std::optional<Hit> seen = cast(floor + up_ * (1.5 * metre_), direction, false);
    // The empty sky is open, but not worth looking at.
    views[way] = seen ? std::min(seen->distance / metre_, kLongView) : kLongView / 4;
    const double atKnees = freeWay(floor + up_ * (0.5 * metre_), direction) / metre_;
    outlook.clear &= std::min(views[way], atKnees) > kHalfPace;
    outlook.openness += std::sqrt(std::min(views[way], atKnees + 1) / kLongView) / kWays;
  }
  double best = -1;
  for (int way = 0; way < kWays; ++way) {
    const dvec3 direction = compass(up_, 360.0 * way / kWays);
    double merit = 0;
    for (int aside = -2; aside <= 2; ++aside) merit += views[(way + aside + kWays) % kWays] * (3 - std::abs(aside));
    if (merit <= best || glm::dot(direction, towards) < 0) continue;
    best = merit;
    outlook.heading = direction;
    outlook.reach = std::max(views[way], 1.0) * metre_;
  }
  return outlook;
}

}  // namespace scancast
