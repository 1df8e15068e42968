#include "core/visibility/common/polygon_table.hpp"

namespace scancast {

PolygonTable::PolygonTable(ScreenPolygons ordered) : polygons(std::move(ordered)) {
  for (uint32_t index = 0; index < polygons.size(); ++index) {
    if (!polygons[index].samples.empty()) entries.push_back({polygons[index].samples.top, index});
  }
  std::ranges::sort(entries, {}, &Entry::firstRow);
}

ConvexScan::ConvexScan(const ScreenPolygons& polygons, const ScreenPolygon& polygon)
    : polygon_(&polygon), points_(polygons.points(polygon).data()) {
  const dvec2* critical =
      std::min_element(points_, points_ + polygon.pointCount, [](const dvec2& a, const dvec2& b) { return a.y < b.y; });
  sides_[0] = sides_[1] = {*critical, 0, -INFINITY, static_cast<uint32_t>(critical - points_)};
}

/// Unlike MOVEUP it does not look for a turn: rounding may put one into a level side of a convex polygon.
void ConvexScan::moveDown(Side& side, uint32_t stride, double y) const {
  const uint32_t count = polygon_->pointCount;
  for (uint32_t steps = 0; steps < count && side.lowerY <= y; ++steps) {
    side.upper = points_[side.lower];
    side.lower += stride;
    if (side.lower >= count) side.lower -= count;
    side.lowerY = points_[side.lower].y;
  }
  side.slope = (points_[side.lower].x - side.upper.x) / (side.lowerY - side.upper.y);
}

void ActivePolygonList::start(const PolygonTable& table, const Rect& range) {
  table_ = &table;
  range_ = range;
  nextEntry_ = 0;
  active_.clear();
}

std::span<ConvexScan> ActivePolygonList::moveTo(int row) {
  const ScreenPolygons& polygons = table_->polygons;
  arrivals_.clear();
  for (; nextEntry_ < table_->entries.size() && table_->entries[nextEntry_].firstRow <= row; ++nextEntry_) {
    const uint32_t index = table_->entries[nextEntry_].polygon;
    if (!polygons[index].samples.intersection({range_.left, row, range_.right, row + 1}).empty()) {
      arrivals_.push_back(index);
    }
  }
  std::ranges::sort(arrivals_);

  merged_.clear();
  auto arrival = arrivals_.begin();
  for (const ConvexScan& active : active_) {
    for (; arrival != arrivals_.end() && &polygons[*arrival] < &active.polygon(); ++arrival) {
      merged_.emplace_back(polygons, polygons[*arrival]);
    }
    if (active.polygon().samples.bottom > row) merged_.push_back(active);
  }
  for (; arrival != arrivals_.end(); ++arrival) merged_.emplace_back(polygons, polygons[*arrival]);
  std::swap(active_, merged_);
  return active_;
}

uint64_t ActivePolygonList::paint(Scanline& line) {
  uint64_t painted = 0;
  for (ConvexScan& active : moveTo(line.row())) {
    const auto [first, end] = active.span(line.y());
    line.fill(first, end, active.polygon().plane, active.polygon().surface);
    painted += std::max(0, std::min(end, line.right()) - std::max(first, line.left()));
  }
  return painted;
}

size_t ActivePolygonList::paintWhereNearer(Scanline& line) {
  for (ConvexScan& active : moveTo(line.row())) {
    const auto [first, end] = active.span(line.y());
    line.fillWhereNearer(first, end, active.polygon().plane, active.polygon().surface);
  }
  return active_.size();
}

}  // namespace scancast
