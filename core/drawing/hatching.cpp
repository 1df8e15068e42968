// Hatching is critical-points scan conversion with turned axes and a longer step: Barkan and Gordon, "The scanline
// principle", section 3.4.
#include "core/drawing/hatching.hpp"

#include <algorithm>
#include <numbers>

#include "core/visibility/sbuffer/critical_points.hpp"

namespace scancast {
namespace {

/// Between the screen and axes in which the lines are level. It is its own inverse.
dvec2 turned(const dvec2& point) {
  return dvec2(point.y - point.x, point.y + point.x) / std::numbers::sqrt2;
}

struct HatchSpan {
  int line;
  double from, to;

  auto operator<=>(const HatchSpan&) const = default;  // NOLINT(modernize-use-nullptr)
};

void addSpans(const Cap& cap, double spacing, std::vector<HatchSpan>& spans, Budget& steps) {
  std::vector<dvec2> points(cap.rings.points.size());
  std::ranges::transform(cap.rings.points, points.begin(), turned);
  ActiveEdgeTable<dvec2> table(points.data(), cap.rings.ends);
  std::vector<double> crossings;
  for (int line = ceiling(std::ranges::min(points, {}, [](const dvec2& point) { return point.y; }).y / spacing);
       !table.finished(); ++line) {
    table.cross(line * spacing, crossings);
    steps.spend(1 + 100 * crossings.size());
    for (size_t index = 1; index < crossings.size(); index += 2) {
      spans.push_back({line, crossings[index - 1], crossings[index]});
    }
  }
}

}  // namespace

std::vector<Segment> hatch(std::span<const Cap> caps, double spacing, Budget& steps) {
  std::vector<HatchSpan> spans;
  for (const Cap& cap : caps) addSpans(cap, spacing, spans, steps);
  std::ranges::sort(spans, std::less());
  std::vector<Segment> lines;
  for (auto next = spans.begin(); next != spans.end();) {
    HatchSpan merged = *next;
    for (++next; next != spans.end() && next->line == merged.line && next->from <= merged.to + kCrackWidth; ++next) {
      merged.to = std::max(merged.to, next->to);
    }
    const double y = merged.line * spacing;
    if (merged.to - merged.from > kCrackWidth) lines.push_back({turned({merged.from, y}), turned({merged.to, y})});
  }
  return lines;
}

}  // namespace scancast
