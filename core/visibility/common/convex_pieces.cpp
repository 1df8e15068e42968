#include "core/visibility/common/convex_pieces.hpp"

#include <algorithm>
#include <cmath>

namespace scancast {
namespace {

double turn(const dvec2& from, const dvec2& to) {
  return from.x * to.y - from.y * to.x;
}

/// Sweeps down a polygon, slab by slab. No edges begin, end or cross within a slab, and a trapezoid goes on for as
/// long as the same two edges bound it.
class Trapezoids {
 public:
  Trapezoids(const Rings<dvec2>& polygon, Rings<dvec2>& pieces, Budget& steps) : pieces_(pieces), steps_(steps) {
    for (size_t index = 0; index < polygon.ends.size(); ++index) {
      dvec2 from = polygon.ring(index).back();
      for (const dvec2& to : polygon.ring(index)) {
        if (from.y != to.y) edges_.push_back(from.y < to.y ? Edge{from, to} : Edge{to, from});
        levels_.push_back(to.y);
        from = to;
      }
    }
    std::ranges::sort(edges_, {}, [](const Edge& edge) { return edge.upper.y; });
    std::ranges::sort(levels_);
  }

  void run() {
    auto next = edges_.begin();
    double top = levels_.front();
    for (const double level : levels_) {
      while (top < level) {
        for (; next != edges_.end() && next->upper.y <= top; ++next) active_.push_back(&*next);
        const double bottom = sortSlab(top, level);
        pairEdges(top);
        top = bottom;
        for (Edge* edge : active_) {
          if (edge->lower.y <= top) close(*edge, top);
        }
        std::erase_if(active_, [top](const Edge* edge) { return edge->lower.y <= top; });
      }
    }
  }

 private:
  struct Edge {
    dvec2 upper, lower;
    const Edge* partner = nullptr;  ///< The right side of the trapezoid that is open on this edge's right.
    double openSince = 0;
    double key = 0;

    double x(double y) const {
      return y == lower.y ? lower.x : upper.x + (lower.x - upper.x) * ((y - upper.y) / (lower.y - upper.y));
    }
  };

  /// Orders the active edges, and returns how far down that order holds.
  double sortSlab(double top, double bottom) {
    while (true) {
      steps_.spend(active_.size());
      for (Edge* edge : active_) edge->key = edge->x(top) + edge->x(bottom);
      std::ranges::sort(active_, {}, &Edge::key);
      const double crossing = firstCrossing(top, bottom);
      if (crossing == bottom) return bottom;
      bottom = crossing;
    }
  }

  double firstCrossing(double top, double bottom) const {
    const double margin = (levels_.back() - levels_.front()) * 1e-10;
    double first = bottom;
    for (size_t index = 1; index < active_.size(); ++index) {
      const Edge &left = *active_[index - 1], &right = *active_[index];
      const double above = right.x(top) - left.x(top), below = right.x(bottom) - left.x(bottom);
      if (std::min(above, below) >= -margin || std::max(above, below) <= margin) continue;
      const double y = top + (bottom - top) * (above / (above - below));
      if (y > top + margin && y < bottom - margin) first = std::min(first, y);
    }
    return first;
  }

  void pairEdges(double top) {
    for (size_t index = 0; index < active_.size(); ++index) {
      Edge& edge = *active_[index];
      const Edge* partner = index % 2 == 0 ? active_[index + 1] : nullptr;
      if (edge.partner == partner) continue;
      close(edge, top);
      edge.partner = partner;
      edge.openSince = top;
    }
  }

  void close(const Edge& left, double bottom) {
    if (!left.partner) return;
    const double top = left.openSince;
    pieces_.points.emplace_back(left.x(top), top);
    if (left.partner->x(top) > left.x(top)) pieces_.points.emplace_back(left.partner->x(top), top);
    if (left.partner->x(bottom) > left.x(bottom)) pieces_.points.emplace_back(left.partner->x(bottom), bottom);
    pieces_.points.emplace_back(left.x(bottom), bottom);
    pieces_.closeRing();
  }

  Rings<dvec2>& pieces_;
  Budget& steps_;
  std::vector<Edge> edges_;
  std::vector<double> levels_;
  std::vector<Edge*> active_;
};

}  // namespace

double doubleArea(std::span<const dvec2> ring) {
  double sum = 0;
  for (size_t index = 2; index < ring.size(); ++index) sum += turn(ring[index - 1] - ring[0], ring[index] - ring[0]);
  return sum;
}

bool isConvex(std::span<const dvec2> ring) {
  if (ring.size() == 3) return true;
  const double way = doubleArea(ring) > 0 ? 1 : -1;
  double turned = 0;
  for (size_t index = 0; index < ring.size(); ++index) {
    const dvec2& corner = ring[(index + 1) % ring.size()];
    const dvec2 before = corner - ring[index], after = ring[(index + 2) % ring.size()] - corner;
    const double angle = std::atan2(way * turn(before, after), glm::dot(before, after));
    if (angle < -1e-9 || before == dvec2(0)) return false;
    turned += angle;
  }
  return turned < 7;  // A star turns by 4 pi or more.
}

void splitIntoConvexPieces(const Rings<dvec2>& polygon, Rings<dvec2>& pieces, Budget& steps) {
  if (polygon.empty() || (polygon.ends.size() == 1 && isConvex(polygon.points))) {
    pieces = polygon;
    return;
  }
  pieces.clear();
  Trapezoids(polygon, pieces, steps).run();
}

}  // namespace scancast
