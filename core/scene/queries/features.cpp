#include "core/scene/queries/features.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <optional>
#include <tuple>

namespace scancast {
namespace {

/// Of 31 degrees, so that a circle of twelve sides is still round.
constexpr double kSharpCosine = 0.857;
constexpr double kStraightCosine = 0.999995;
constexpr size_t kFewestOnCircle = 5;
constexpr double kCircleTolerance = 2e-3;  ///< Of the radius.

std::optional<Circle> circleThrough(const dvec3& a, const dvec3& b, const dvec3& c) {
  const dvec3 u = b - a, v = c - a, normal = glm::cross(u, v);
  const dvec3 offset = (glm::cross(v, normal) * glm::dot(u, u) + glm::cross(normal, u) * glm::dot(v, v)) /
                       (2 * glm::dot(normal, normal));
  if (!std::isnormal(glm::length(offset))) return std::nullopt;
  return Circle{a + offset, glm::normalize(normal), 2 * glm::length(offset)};
}

std::optional<Circle> fitCircle(std::span<const dvec3> points) {
  const size_t last = points.size() - 1;
  const bool closed = points.front() == points.back();
  const std::optional<Circle> circle =
      circleThrough(points[0], points[closed ? last / 3 : last / 2], points[closed ? 2 * last / 3 : last]);
  const auto liesOn = [&](const dvec3& point) {
    const double radius = circle->diameter / 2;
    return std::hypot(glm::distance(point, circle->centre) - radius, glm::dot(point - circle->centre, circle->axis)) <=
           kCircleTolerance * radius;
  };
  return circle && std::ranges::all_of(points, liesOn) ? circle : std::nullopt;
}

double turnCosine(const dvec3& before, const dvec3& at, const dvec3& after) {
  return glm::dot(glm::normalize(at - before), glm::normalize(after - at));
}

class FeatureFinder {
 public:
  Features run(std::span<const Face> faces, const std::function<bool(const dvec3&)>& complete) {
    for (const Face& face : faces) addFace(face);
    std::ranges::sort(uses_, {}, &EdgeUse::ends);
    neighbours_.resize(points_.size());
    for (auto first = uses_.begin(), end = first; first != uses_.end(); first = end) {
      while (end != uses_.end() && end->ends == first->ends) ++end;
      const auto [from, to] = first->ends;
      // Faces may be wound either way, and may be doubled for their backs.
      const auto folds = [&](const EdgeUse& use) {
        return std::abs(glm::dot(use.normal, first->normal)) < kSharpCosine;
      };
      const bool knife = end - first == 2 && glm::dot(first->inward, first[1].inward) > 0;
      const bool border = end - first == 1 && (complete(points_[from]) || complete(points_[to]));
      if (!border && !knife && std::none_of(first, end, folds)) continue;
      neighbours_[from].push_back(to);
      neighbours_[to].push_back(from);
    }
    for (uint32_t point = 0; point < points_.size(); ++point) {
      isEnd_.push_back(endsChain(point));
      if (isEnd_.back() && neighbours_[point].size() > 1 && complete(points_[point]))
        found_.corners.push_back(points_[point]);
    }
    // Chains between corners first. What is left then are loops.
    for (const bool open : {true, false}) {
      for (uint32_t point = 0; point < points_.size(); ++point) {
        while (isEnd_[point] == open && !neighbours_[point].empty()) addChain(follow(point));
      }
    }
    return std::move(found_);
  }

 private:
  struct EdgeUse {
    std::pair<uint32_t, uint32_t> ends;
    vec3 normal, inward;  ///< Of its face, and from the edge into that.
  };

  uint32_t numberOf(const dvec3& point) {
    const auto [entry, isNew] = numbers_.try_emplace({point.x, point.y, point.z}, points_.size());
    if (isNew) points_.push_back(point);
    return entry->second;
  }

  void addFace(const Face& face) {
    face.worldPolygon(polygon_);
    const dvec3 area = areaVector(polygon_.ring(0));
    if (!std::isnormal(glm::length(area))) return;
    const dvec3 normal = glm::normalize(area);
    for (size_t index = 0; index < polygon_.ends.size(); ++index) {
      const std::span<const dvec3> ring = polygon_.ring(index);
      const double side = index > 0 && glm::dot(areaVector(ring), normal) > 0 ? -1 : 1;
      uint32_t from = numberOf(ring.back());
      for (const dvec3& point : ring) {
        const uint32_t to = numberOf(point);
        if (from != to)
          uses_.push_back(
              {std::minmax(from, to), normal, side * glm::normalize(glm::cross(normal, point - points_[from]))});
        from = to;
      }
    }
  }

  bool endsChain(uint32_t point) const {
    const std::vector<uint32_t>& next = neighbours_[point];
    return next.size() != 2 || turnCosine(points_[next[0]], points_[point], points_[next[1]]) < kSharpCosine;
  }

  /// Takes the edges of a chain out of the graph. Points along a straight run are left out.
  std::vector<dvec3> follow(uint32_t start) {
    std::vector<dvec3> chain{points_[start]};
    for (uint32_t at = start; !neighbours_[at].empty() && (at == start || !isEnd_[at]);) {
      const uint32_t next = neighbours_[at].back();
      neighbours_[at].pop_back();
      std::erase(neighbours_[next], at);
      if (chain.size() > 1 && turnCosine(chain[chain.size() - 2], chain.back(), points_[next]) > kStraightCosine)
        chain.pop_back();
      chain.push_back(points_[at = next]);
      if (at == start) break;
    }
    return chain;
  }

  /// A chain may be one circle, or hold arcs between straight runs, as the rim of a slot does.
  void addChain(std::span<const dvec3> chain) {
    for (size_t first = 0; first + 1 < chain.size();) {
      size_t count = chain.size() - first;
      if (first > 0 || count < kFewestOnCircle || !fitCircle(chain)) {
        count = kFewestOnCircle - 1;
        while (first + count < chain.size() && count < 256 && fitCircle(chain.subspan(first, count + 1))) ++count;
      }
      const std::span<const dvec3> run = chain.subspan(first, count < kFewestOnCircle ? 2 : count);
      const int circle = count < kFewestOnCircle ? -1 : addCircle(run);
      for (size_t index = 1; index < run.size(); ++index) found_.edges.push_back({run[index - 1], run[index], circle});
      first += run.size() - 1;
    }
  }

  int addCircle(std::span<const dvec3> arc) {
    double length = 0;
    for (size_t index = 1; index < arc.size(); ++index) length += glm::distance(arc[index - 1], arc[index]);
    const std::optional<Circle> circle = fitCircle(arc);
    if (!circle || length < 0.75 * circle->diameter) return -1;
    found_.circles.push_back(*circle);
    return static_cast<int>(found_.circles.size()) - 1;
  }

  Polygon polygon_;
  std::map<std::tuple<double, double, double>, uint32_t> numbers_;
  std::vector<dvec3> points_;
  std::vector<EdgeUse> uses_;
  std::vector<std::vector<uint32_t>> neighbours_;  ///< Along sharp edges.
  std::vector<bool> isEnd_;
  Features found_;
};

}  // namespace

Features findFeatures(std::span<const Face> faces, const std::function<bool(const dvec3&)>& complete) {
  return FeatureFinder().run(faces, complete);
}

}  // namespace scancast
