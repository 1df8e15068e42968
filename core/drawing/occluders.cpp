#include "core/drawing/occluders.hpp"

#include <algorithm>
#include <numeric>

#include "core/drawing/strokes.hpp"

namespace scancast {
namespace {

constexpr size_t kCellPolygons = 24;
constexpr double kSmallestRadius = 0.125;
/// A face is kept if this many occluders do not cover it.
constexpr int kMostOccluders = 48;

/// Whether a facet may reach into a square.
bool meets(const Facet& facet, const dvec2& centre, double radius) {
  dvec2 from = facet.corners.back(), low = from, high = from;
  for (const dvec2& to : facet.corners) {
    if (insideEdge(from, to, centre) < -radius * (std::abs(to.x - from.x) + std::abs(to.y - from.y))) return false;
    low = glm::min(low, to);
    high = glm::max(high, to);
    from = to;
  }
  return low.x <= centre.x + radius && high.x >= centre.x - radius && low.y <= centre.y + radius &&
         high.y >= centre.y - radius;
}

}  // namespace

Occluders::Occluders(const Camera& camera, Budget& steps)
    : tolerance_(coplanarTolerance(camera.coplanarSteps())), steps_(steps) {
  const dvec2 centre = dvec2(camera.width(), camera.height()) / 2.0;
  cells_.push_back({centre, std::max(centre.x, centre.y) + 2});
}

void Occluders::add(const Facet& facet) {
  polygons_.add(facet.corners, {}, facet.plane, facet.surface);
  insert(polygons_.size() - 1, 0);
}

void Occluders::insert(uint32_t polygon, uint32_t index) {
  Cell& cell = cells_[index];
  steps_.spend(polygons_[polygon].pointCount / 2);
  if (!meets(facetOf(polygons_, polygon), cell.centre, cell.radius)) return;
  if (const uint32_t first = cell.children) {
    for (uint32_t child = first; child < first + 4; ++child) insert(polygon, child);
    return;
  }
  entries_.spend(1);
  cell.polygons.push_back(polygon);
  // Where long thin faces lie side by side, small cells would multiply without parting them, so they hold more.
  if (cell.radius > kSmallestRadius && cell.polygons.size() > kCellPolygons * (cell.radius < 2 ? 3 : 1)) divide(index);
}

void Occluders::divide(uint32_t index) {
  const Cell cell = std::move(cells_[index]);
  cells_[index].children = cells_.size();
  const double radius = cell.radius / 2;
  for (int child = 0; child < 4; ++child) {
    cells_.push_back({cell.centre + dvec2(child & 1 ? radius : -radius, child & 2 ? radius : -radius), radius});
  }
  for (const uint32_t polygon : cell.polygons) insert(polygon, index);
}

std::optional<Facet> Occluders::nearestAt(const dvec2& point) const {
  const Cell* cell = cells_.data();
  while (cell->children) cell = &cells_[cell->children + (point.x > cell->centre.x) + 2 * (point.y > cell->centre.y)];
  steps_.spend(5 + cell->polygons.size());
  std::optional<Facet> nearest;
  double nearness = 0;
  for (const uint32_t polygon : cell->polygons) {
    const Facet facet = facetOf(polygons_, polygon);
    const double here = facet.plane.at(point);
    if (nearest && here <= nearness * coplanarHandicap(facet.surface, nearest->surface, tolerance_)) continue;
    steps_.spend(facet.corners.size() / 4);
    if (!meets(facet, point, 1e-7)) continue;
    nearest = facet;
    nearness = here;
  }
  return nearest;
}

bool Occluders::hide(const Facet& facet) {
  openCount_ = 0;
  Rings<dvec2>& whole = nextOpen();
  whole.clear();
  whole.points.assign(facet.corners.begin(), facet.corners.end());
  whole.closeRing();
  for (int count = 0; openCount_ > 0; ++count) {
    if (count == kMostOccluders) return false;
    std::swap(piece_, open_[--openCount_]);
    const dvec2 middle =
        std::reduce(piece_.points.begin(), piece_.points.end(), dvec2(0)) / static_cast<double>(piece_.points.size());
    const std::optional<Facet> occluder = nearestAt(middle);
    if (!occluder) return false;
    const double handicap = coplanarHandicap(occluder->surface, facet.surface, tolerance_);
    if (occluder->plane.at(middle) <= facet.plane.at(middle) * handicap) return false;
    subtract(*occluder, facet);
  }
  return true;
}

void Occluders::subtract(const Facet& occluder, const Facet& facet) {
  const auto cutOff = [this](const auto& inside) {
    steps_.spend(piece_.points.size());
    if (std::ranges::all_of(piece_.points, [&](const dvec2& point) { return inside(point) >= 0; })) return;
    Rings<dvec2>& outside = nextOpen();
    clipRings(
        piece_, [&](const dvec2& point) { return -inside(point); }, outside);
    if (outside.empty() || breadth(outside.points) < kCrackWidth / 5) --openCount_;
    clipRings(piece_, inside, scratch_);
    std::swap(piece_, scratch_);
  };
  dvec2 from = occluder.corners.back();
  for (const dvec2& to : occluder.corners) {
    cutOff([&](const dvec2& point) { return insideEdge(from, to, point); });
    from = to;
  }
  const double handicap = coplanarHandicap(occluder.surface, facet.surface, tolerance_);
  cutOff([&](const dvec2& point) { return occluder.plane.at(point) - facet.plane.at(point) * handicap; });
}

Rings<dvec2>& Occluders::nextOpen() {
  if (openCount_ == open_.size()) open_.emplace_back();
  return open_[openCount_++];
}

}  // namespace scancast
