#include "core/visibility/list_priority/bsp_tree.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "core/visibility/common/convex_pieces.hpp"
#include "core/visibility/list_priority/split_convex.hpp"

namespace scancast {
namespace {

using BspFragment = BspTree::Fragment;

/// The fragments that will make up one subtree.
struct Subspace {
  std::vector<BspFragment> fragments;
  std::vector<dvec3> points;
  uint32_t parent = BspTree::kNoNode;
  bool inFront = false;

  std::span<const dvec3> ring(const BspFragment& fragment) const {
    return {points.data() + fragment.firstPoint, fragment.pointCount};
  }
  /// Makes a fragment of the points added since the last one.
  void close(uint32_t source) {
    const uint32_t first = fragments.empty() ? 0 : fragments.back().firstPoint + fragments.back().pointCount;
    fragments.push_back({source, first, static_cast<uint32_t>(points.size()) - first});
  }
  void add(std::span<const dvec3> ring, uint32_t source) {
    points.insert(points.end(), ring.begin(), ring.end());
    close(source);
  }
};

class BspBuilder {
 public:
  explicit BspBuilder(double tolerance) : tolerance_(tolerance) {}

  BspTree build(const Layer& layer) {
    std::vector<Subspace> waiting;
    waiting.push_back(gather(layer));
    while (!waiting.empty()) {
      const Subspace space = std::move(waiting.back());
      waiting.pop_back();
      if (space.fragments.empty()) continue;
      const auto node = static_cast<uint32_t>(tree_.nodes.size());
      if (space.parent != BspTree::kNoNode) {
        (space.inFront ? tree_.nodes[space.parent].front : tree_.nodes[space.parent].back) = node;
      }
      Subspace front{.parent = node, .inFront = true}, back{.parent = node};
      partition(space, front, back);
      waiting.push_back(std::move(back));
      waiting.push_back(std::move(front));
    }
    return std::move(tree_);
  }

 private:
  enum Sides : uint8_t { kInPlane, kFront, kBack, kBoth };

  /// All faces, by rising id. Partitions keep that order.
  Subspace gather(const Layer& layer) {
    const std::vector<Instance>& instances = layer.group->instances();
    Budget faces("bsp", 300000, "opaque faces in a model");
    for (const Instance& instance : instances)
      faces.spend(instance.material->opaque() && !instance.mesh->isPointCloud() ? instance.mesh->faceCount : 0);
    Subspace all;
    for (uint32_t index = 0; index < instances.size(); ++index) {
      if (!instances[index].material->opaque()) continue;
      forEachFace(layer, index, [&](SurfaceId surface, const Face& face) { addFace(face, surface, index, all); });
    }
    return all;
  }

  void addFace(const Face& face, SurfaceId surface, uint32_t instance, Subspace& all) {
    const auto [a, b, c] = face.basis();
    const double area =
        glm::length(areaVector({{face.worldPosition(a), face.worldPosition(b), face.worldPosition(c)}}));
    if (area == 0) return;
    const dvec4 plane = face.worldPlane();
    const dvec3 normal(plane);
    face.worldPolygon(polygon_);
    steps_.spend(100 * polygon_.points.size());
    const auto source = static_cast<uint32_t>(tree_.sources.size());
    tree_.sources.push_back({plane, area, surface, instance});

    // Look at the face along its normal.
    const dvec3 origin = polygon_.points.front() - normal * planeSide(plane, polygon_.points.front());
    const dvec3 across = glm::normalize(glm::cross(normal, std::abs(normal.x) < 0.5 ? dvec3(1, 0, 0) : dvec3(0, 1, 0)));
    const dvec3 along = glm::cross(normal, across);
    flat_.points.clear();
    flat_.ends = polygon_.ends;
    for (const dvec3& point : polygon_.points) {
      flat_.points.emplace_back(glm::dot(point - origin, across), glm::dot(point - origin, along));
    }
    if (flat_.ends.size() == 1 && isConvex(flat_.points)) return all.add(polygon_.points, source);
    splitIntoConvexPieces(flat_, pieces_, splitting_);
    fragmentCount_.spend(pieces_.ends.size());
    for (size_t index = 0; index < pieces_.ends.size(); ++index) {
      for (const dvec2& point : pieces_.ring(index)) all.points.push_back(origin + across * point.x + along * point.y);
      all.close(source);
    }
  }

  Sides sidesOf(std::span<const dvec3> ring, const dvec4& plane) {
    steps_.spend(ring.size());
    unsigned sides = kInPlane;
    for (const dvec3& point : ring) {
      const double side = planeSide(plane, point);
      sides |= (side > tolerance_ ? kFront : kInPlane) | (side < -tolerance_ ? kBack : kInPlane);
    }
    return static_cast<Sides>(sides);
  }

  /// Estimates, from a sample, how large the two subtrees of a plane would grow. It is 1 for a plane that has all on
  /// one side.
  double cost(const Subspace& space, const dvec4& plane) {
    const size_t stride = 1 + space.fragments.size() / 64;
    double front = 0, back = 0, all = 0;
    for (size_t index = 0; index < space.fragments.size(); index += stride, ++all) {
      const Sides sides = sidesOf(space.ring(space.fragments[index]), plane);
      front += (sides & kFront) != 0;
      back += (sides & kBack) != 0;
    }
    const auto growth = [](double count) { return count * std::sqrt(std::sqrt(count)); };
    return (growth(front) + growth(back)) / growth(all);
  }

  /// The plane through the middle vertex of a sample, square to an axis.
  static dvec4 medianPlane(const Subspace& space, int axis) {
    std::array<double, 31> values{};
    for (size_t index = 0; index < values.size(); ++index) {
      values[index] = space.points[index * space.points.size() / values.size()][axis];
    }
    std::ranges::nth_element(values, values.begin() + 15);
    dvec4 plane(0, 0, 0, -values[15]);
    plane[axis] = 1;
    return plane;
  }

  /// A small face's plane is inexact far from it. Of the faces in whose plane a fragment lies, takes the largest.
  const dvec4& firmestPlane(const Subspace& space, const BspFragment& chosen) {
    const BspTree::Source* firmest = &tree_.sources[chosen.source];
    for (const BspFragment& fragment : space.fragments) {
      const BspTree::Source& source = tree_.sources[fragment.source];
      if (source.area > firmest->area && sidesOf(space.ring(chosen), source.plane) == kInPlane) firmest = &source;
    }
    return firmest->plane;
  }

  struct Splitter {
    dvec4 plane;
    const BspFragment* fragment;  ///< Null for a plane that is no polygon's.
  };

  /// Any polygon will do; the best of a few keeps the tree small. No polygon of a rounded surface halves it, so
  /// planes square to the axes are tried too, and taken if they divide.
  Splitter chooseSplitter(const Subspace& space) {
    const size_t count = space.fragments.size();
    const BspFragment* best = &space.fragments.front();
    if (count == 1) return {tree_.sources[best->source].plane, best};
    double leastCost = INFINITY;
    const size_t tries = std::min<size_t>(count, count > 256 ? 24 : 5);
    for (size_t index = 0; index < tries; ++index) {
      const BspFragment& fragment = space.fragments[index * count / tries];
      const double itsCost = cost(space, tree_.sources[fragment.source].plane);
      if (itsCost < leastCost) best = &fragment;
      leastCost = std::min(leastCost, itsCost);
    }
    Splitter splitter{{}, best};
    for (int axis = 0; axis < 3 && count > 16; ++axis) {
      const dvec4 plane = medianPlane(space, axis);
      const double itsCost = cost(space, plane);
      if (itsCost < std::min(leastCost, 1.0)) splitter = {plane, nullptr};
      leastCost = std::min(leastCost, itsCost);
    }
    if (splitter.fragment) splitter.plane = firmestPlane(space, *best);
    return splitter;
  }

  /// Makes a node, and sends the fragments that are not in its plane to either side, split if they lie on both.
  void partition(const Subspace& space, Subspace& front, Subspace& back) {
    const auto [plane, chosen] = chooseSplitter(space);
    BspTree::Node node{plane, static_cast<uint32_t>(tree_.fragments.size()), 0};
    steps_.spend(4 * space.points.size());
    for (const BspFragment& fragment : space.fragments) {
      const std::span<const dvec3> ring = space.ring(fragment);
      const Sides sides = chosen && fragment.source == chosen->source ? kInPlane : sidesOf(ring, plane);
      if (sides == kInPlane) {
        tree_.fragments.push_back({fragment.source, static_cast<uint32_t>(tree_.points.size()), fragment.pointCount});
        tree_.points.insert(tree_.points.end(), ring.begin(), ring.end());
        ++node.fragmentCount;
      } else if (sides == kBoth) {
        fragmentCount_.spend(1);
        addPart(ring, fragment.source, plane, front);
        addPart(ring, fragment.source, -plane, back);
      } else {
        (sides == kFront ? front : back).add(ring, fragment.source);
      }
    }
    tree_.nodes.push_back(node);
  }

  void addPart(std::span<const dvec3> ring, uint32_t source, const dvec4& plane, Subspace& space) const {
    const auto side = [&plane](const dvec3& point) { return planeSide(plane, point); };
    keepPositivePart(ring, side, tolerance_, space.points);
    space.close(source);
  }

  double tolerance_;
  BspTree tree_;
  Budget fragmentCount_{"bsp", 1200000, "splits of faces"};
  Budget steps_{"bsp", 1500000000, "steps of building its tree"};
  Budget splitting_{"bsp", 20000000, "steps of splitting concave faces"};
  Polygon polygon_;
  Rings<dvec2> flat_, pieces_;
};

}  // namespace

BspTree buildBspTree(const Layer& layer, double tolerance) {
  return BspBuilder(tolerance).build(layer);
}

}  // namespace scancast
