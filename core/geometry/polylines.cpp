#include "core/geometry/polylines.hpp"

#include <algorithm>
#include <cmath>
#include <unordered_map>

namespace scancast {
namespace {

/// Segments as a graph. Segment s has the ends 2 s, where it starts, and 2 s + 1.
class SegmentGraph {
 public:
  SegmentGraph(std::span<const Segment> segments, double tolerance, Joining joining)
      : tolerance_(tolerance), joining_(joining) {
    for (const Segment& segment : segments) {
      const uint32_t from = weld(segment.from), to = weld(segment.to);
      if (from == to) continue;
      for (const uint32_t node : {from, to}) {
        nodes_[node].ends.push_back(nodeOfEnd_.size());
        nodeOfEnd_.push_back(node);
      }
    }
  }

  std::vector<Polyline> polylines() {
    std::vector<Polyline> lines;
    // Open lines first, from their loose ends, so that none is begun in its middle.
    for (const bool open : {true, false}) {
      for (uint32_t node = 0; node < nodes_.size(); ++node) {
        const std::vector<uint32_t>& ends = nodes_[node].ends;
        while (open ? ends.size() % 2 == 1 : !ends.empty()) lines.push_back(walk(node));
      }
    }
    return lines;
  }

 private:
  struct Node {
    dvec2 point;
    std::vector<uint32_t> ends;  ///< Those not yet walked.
  };

  /// Bounds the work at a point where a great many segments meet.
  static constexpr size_t kMostChoices = 16;

  uint32_t weld(const dvec2& point) {
    const auto cell = [&](double right, double down) {
      const dvec2 place = glm::floor((point / tolerance_ + dvec2(right, down)) / 2.0);
      return static_cast<uint64_t>(std::llrint(place.x)) * 0x9E3779B97F4A7C15U + std::llrint(place.y);
    };
    for (const uint64_t key : {cell(-1, -1), cell(1, -1), cell(-1, 1), cell(1, 1)}) {
      for (auto [entry, last] = cells_.equal_range(key); entry != last; ++entry) {
        if (glm::distance(nodes_[entry->second].point, point) <= tolerance_) return entry->second;
      }
    }
    cells_.emplace(cell(0, 0), nodes_.size());
    nodes_.push_back({point, {}});
    return nodes_.size() - 1;
  }

  dvec2 along(uint32_t end) const { return nodes_[nodeOfEnd_[end ^ 1]].point - nodes_[nodeOfEnd_[end]].point; }

  void remove(uint32_t end) {
    std::vector<uint32_t>& ends = nodes_[nodeOfEnd_[end]].ends;
    *std::find(ends.rbegin(), ends.rend(), end) = ends.back();
    ends.pop_back();
  }

  Polyline walk(uint32_t start) {
    Polyline line{{nodes_[start].point}};
    dvec2 heading(0);
    for (uint32_t node = start; !nodes_[node].ends.empty();) {
      const auto merit = [&](uint32_t end) {
        const bool pointsOn = joining_ == Joining::Directed && (end % 2 == 0) == (line.agreement >= 0);
        return glm::dot(heading, glm::normalize(along(end))) + (pointsOn ? 4 : 0);
      };
      const std::span<const uint32_t> ends = nodes_[node].ends;
      const uint32_t end = std::ranges::max(ends.last(std::min(ends.size(), kMostChoices)), {}, merit);
      remove(end);
      remove(end ^ 1);
      heading = glm::normalize(along(end));
      line.agreement += glm::length(along(end)) * (end % 2 == 0 ? 1 : -1);
      node = nodeOfEnd_[end ^ 1];
      line.points.push_back(nodes_[node].point);
      if (node == start) break;
    }
    return line;
  }

  double tolerance_;
  Joining joining_;
  std::unordered_multimap<uint64_t, uint32_t> cells_;
  std::vector<Node> nodes_;
  std::vector<uint32_t> nodeOfEnd_;
};

/// The last point that one straight run from the first can reach. Each point on the way narrows the fan of directions.
size_t endOfRun(std::span<const dvec2> points, double tolerance) {
  const dvec2 ahead = points[1] - points[0];
  double lowest = -INFINITY, highest = INFINITY, reached = 0;
  for (size_t index = 1; index < points.size(); ++index) {
    const dvec2 offset = points[index] - points[0];
    const double distance = glm::length(offset);
    const double angle = std::atan2(ahead.x * offset.y - ahead.y * offset.x, glm::dot(ahead, offset));
    if (angle < lowest || angle > highest || distance < reached) return index - 1;
    lowest = std::max(lowest, angle - tolerance / distance);
    highest = std::min(highest, angle + tolerance / distance);
    reached = distance;
  }
  return points.size() - 1;
}

}  // namespace

double Polyline::length() const {
  double sum = 0;
  for (size_t index = 1; index < points.size(); ++index) sum += glm::distance(points[index - 1], points[index]);
  return sum;
}

std::vector<Polyline> joinSegments(std::span<const Segment> segments, double tolerance, Joining joining) {
  return SegmentGraph(segments, tolerance, joining).polylines();
}

void straighten(Polyline& line, double tolerance) {
  std::vector<dvec2> kept{line.points.front()};
  for (std::span<const dvec2> rest = line.points; rest.size() > 1;) {
    rest = rest.subspan(endOfRun(rest, tolerance));
    kept.push_back(rest.front());
  }
  line.points = std::move(kept);
}

}  // namespace scancast
