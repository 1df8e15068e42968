#include "core/scene/prepare/point_tree.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <future>

#include "core/scene/prepare/mesh_block.hpp"

namespace scancast {
namespace {

using PointRecord = PointData::Record;
using PointRun = std::span<PointRecord>;

/// A node's stand-in has an eighth of the clusters that its children have, but at most this many.
constexpr size_t kMostStandInClusters = 8;
/// It is chosen from this many times as many points as it keeps.
constexpr size_t kCandidatesForEach = 3;
constexpr size_t kMostCandidates = 512;
/// A cluster of stray points would make huge discs, so no radius is more than this times the median.
constexpr float kMostTimesMedian = 20;

size_t partsOfSize(size_t whole, size_t part) {
  return (whole + part - 1) / part;
}

Box boundsOfPoints(PointRun points, size_t stride = 1) {
  vec3 low = points[0].offset, high = low;
  for (size_t index = 0; index < points.size(); index += stride) {
    low = glm::min(low, points[index].offset);
    high = glm::max(high, points[index].offset);
  }
  return {low, high};
}

/// Puts the `count` points that come first along the longest axis before the others.
void splitPoints(PointRun points, size_t count) {
  const dvec3 size = boundsOfPoints(points, points.size() / 128 + 1).size();
  const auto along = [&](auto coordinate) {
    std::nth_element(points.begin(), points.begin() + static_cast<ptrdiff_t>(count), points.end(),
                     [&](const PointRecord& a, const PointRecord& b) { return coordinate(a) < coordinate(b); });
  };
  if (size.x >= std::max(size.y, size.z)) {
    along([](const PointRecord& point) { return point.offset.x; });
  } else if (size.y >= size.z) {
    along([](const PointRecord& point) { return point.offset.y; });
  } else {
    along([](const PointRecord& point) { return point.offset.z; });
  }
}

/// Moves `count` points to the front, each the farthest from those before it. Returns how far any point is from them.
float spreadOut(PointRun points, size_t count) {
  // The low bits of a squared distance are replaced by its point's place, so that one maximum finds both.
  constexpr size_t kChunk = 16;
  alignas(64) float x[kMostCandidates], y[kMostCandidates], z[kMostCandidates], squares[kMostCandidates];
  const size_t padded = partsOfSize(points.size(), kChunk) * kChunk;
  for (size_t index = 0; index < padded; ++index) {
    const vec3 offset = points[std::min(index, points.size() - 1)].offset;
    x[index] = offset.x;
    y[index] = offset.y;
    z[index] = offset.z;
    squares[index] = index < points.size() ? std::numeric_limits<float>::max() : 0;
  }
  size_t next = 0;
  for (size_t done = 0; done < count; ++done) {
    if (next < done || next >= points.size()) next = done;  // All that are left coincide with earlier ones.
    std::swap(points[done], points[next]);
    for (float* values : {x, y, z, squares}) std::swap(values[done], values[next]);
    const vec3 chosen = points[done].offset;
    int32_t farthest[kChunk] = {};
    for (size_t first = done / kChunk * kChunk; first < padded; first += kChunk) {
      for (size_t lane = 0; lane < kChunk; ++lane) {
        const size_t index = first + lane;
        const float dx = x[index] - chosen.x, dy = y[index] - chosen.y, dz = z[index] - chosen.z;
        squares[index] = std::min(squares[index], dx * dx + dy * dy + dz * dz);
        const int32_t key =
            (std::bit_cast<int32_t>(squares[index]) & -int32_t{kMostCandidates}) | static_cast<int32_t>(index);
        farthest[lane] = std::max(farthest[lane], key);
      }
    }
    next = *std::ranges::max_element(farthest) % kMostCandidates;
  }
  return std::sqrt(squares[next]);
}

class PointTreeBuilder {
 public:
  PointTreeBuilder(PointData& data, const PointSizing& sizing) : points_(data.records()), sizing_(sizing) {
    arrays_.facts = {.origin = data.origin(),
                     .faceCount = points_.size(),
                     .exactClusters = static_cast<uint32_t>(partsOfSize(points_.size(), kClusterFaces)),
                     .pointColors = data.hasColors,
                     .pointIntensities = data.hasIntensities};
  }

  std::shared_ptr<const Mesh> build() {
    if (points_.empty()) return storeMesh(arrays_);
    const size_t leaves = arrays_.facts.exactClusters;
    for (size_t first = 0; first < points_.size(); first += kClusterFaces) {
      addCluster(first, std::min<size_t>(kClusterFaces, points_.size() - first), {});
    }
    sort(points_, leavesOfChild(leaves) * kClusterFaces, 8);
    arrays_.facts.bounds = boundsOfPoints(points_);
    if (!sizing_.radius) limitRadii();
    addNode(0, leaves);
    return storeCloud(arrays_, points_.size() + standInCount_, [this](const Mesh& mesh) { copyPoints(mesh); });
  }

 private:
  /// A leaf or a node, with the clusters that stand for it.
  struct Subtree {
    Box box;
    uint32_t child;
    PointNode points;
  };

  static size_t leavesOfChild(size_t leaves) {
    size_t capacity = 1;
    while (capacity * TreeNode::kWidth < leaves) capacity *= TreeNode::kWidth;
    return capacity;
  }

  /// Halves a run at multiples of `unit` points, which is what a child of its node holds, down to single clusters.
  void sort(PointRun run, size_t unit, int threads) {
    if (run.size() <= kClusterFaces) return orderLeaf(run);
    while (run.size() <= unit) unit /= TreeNode::kWidth;
    const size_t half = partsOfSize(run.size(), unit) / 2 * unit;
    splitPoints(run, half);
    const bool shared = threads > 1 && run.size() > 100'000;
    auto first = std::async(shared ? std::launch::async | std::launch::deferred : std::launch::deferred,
                            [=, this] { sort(run.first(half), unit, threads / 2); });
    sort(run.subspan(half), unit, threads / 2);
    first.get();
  }

  /// The distance at which a quarter of the points reach all the others also closes the gaps between all of them, even
  /// where they lie at random.
  void orderLeaf(PointRun run) {
    const size_t quarter = partsOfSize(run.size(), 4);
    const float reach = spreadOut(run, quarter);
    PointReach& stored = arrays_.reaches[(run.data() - points_.data()) / kClusterFaces];
    stored.radius = sizing_.radius.value_or(reach);
    stored.spread = sizing_.keepsArea ? stored.radius * std::sqrt(static_cast<float>(run.size()))
                                      : 1.1F * reach * std::sqrt(static_cast<float>(quarter));
  }

  void limitRadii() {
    std::vector<PointReach> sorted = arrays_.reaches;
    const auto median = sorted.begin() + std::ssize(sorted) / 2;
    std::ranges::nth_element(sorted, median, {}, &PointReach::radius);
    const float most =
        std::min(kMostTimesMedian * median->radius, static_cast<float>(arrays_.facts.bounds.diagonal() / 50));
    for (PointReach& reach : arrays_.reaches) {
      if (reach.radius > most) reach = {most, reach.spread * most / reach.radius};
    }
  }

  void addCluster(size_t first, size_t count, const PointReach& reach) {
    arrays_.clusters.push_back(
        {static_cast<uint32_t>(first), static_cast<uint32_t>(count), 0, static_cast<uint16_t>(count)});
    arrays_.reaches.push_back(reach);
  }

  PointRun standIns() const { return {reinterpret_cast<PointRecord*>(standIns_.bytes().data()), standInCount_}; }

  PointRun pointsOf(uint32_t number) const {
    const Cluster& cluster = arrays_.clusters[number];
    return cluster.firstVertex < points_.size()
               ? points_.subspan(cluster.firstVertex, cluster.vertexCount)
               : standIns().subspan(cluster.firstVertex - points_.size(), cluster.vertexCount);
  }

  Subtree leaf(uint32_t number) const {
    const float radius = arrays_.reaches[number].radius;
    return {boundsOfPoints(pointsOf(number)), TreeNode::kLeaf | number, {number, 1, radius, radius}};
  }

  Subtree addNode(size_t firstLeaf, size_t leaves) {
    Subtree whole{.child = static_cast<uint32_t>(arrays_.tree.size())};
    arrays_.tree.emplace_back();
    arrays_.pointNodes.emplace_back();
    TreeNode node{};
    std::vector<uint32_t> below;
    for (size_t done = 0, step = leavesOfChild(leaves); done < leaves; done += step, ++node.count) {
      const size_t count = std::min(step, leaves - done);
      const Subtree part = count == 1 ? leaf(firstLeaf + done) : addNode(firstLeaf + done, count);
      for (int axis = 0; axis < 3; ++axis) {
        node.low[axis][node.count] = static_cast<float>(part.box.low[axis]);
        node.high[axis][node.count] = static_cast<float>(part.box.high[axis]);
      }
      node.child[node.count] = part.child;
      whole.box.add(part.box);
      whole.points.widest = std::max(whole.points.widest, part.points.widest);
      for (uint32_t index = 0; index < part.points.clusterCount; ++index)
        below.push_back(part.points.firstCluster + index);
    }
    addStandIn(below, whole.points);
    arrays_.tree[whole.child] = node;
    arrays_.pointNodes[whole.child] = whole.points;
    return whole;
  }

  void addStandIn(std::span<const uint32_t> below, PointNode& node) {
    node.firstCluster = static_cast<uint32_t>(arrays_.clusters.size());
    node.clusterCount = static_cast<uint32_t>(std::min(partsOfSize(below.size(), 8), kMostStandInClusters));
    const size_t fromEach = kCandidatesForEach * kClusterFaces * node.clusterCount / below.size();
    std::vector<PointRecord> candidates;
    float reach = 0, area = 0;
    for (const uint32_t number : below) {
      const PointRun points = pointsOf(number).first(std::min(fromEach, pointsOf(number).size()));
      candidates.insert(candidates.end(), points.begin(), points.end());
      const auto [radius, spread] = arrays_.reaches[number];
      reach = std::max({reach, radius, spread / std::sqrt(static_cast<float>(points.size()))});
      area += spread * spread;
    }
    thinOut(candidates, node.clusterCount, reach, area / static_cast<float>(node.clusterCount));
    for (const PointReach& each : std::span(arrays_.reaches).last(node.clusterCount))
      node.radius = std::max(node.radius, each.radius);
  }

  /// Makes clusters of candidates that themselves reach `reach`. `area` is each cluster's square of `spread`.
  void thinOut(PointRun candidates, size_t clusters, float reach, float area) {
    if (clusters > 1) {
      const size_t count = candidates.size() * (clusters / 2) / clusters;
      splitPoints(candidates, count);
      thinOut(candidates.first(count), clusters / 2, reach, area);
      return thinOut(candidates.subspan(count), clusters - clusters / 2, reach, area);
    }
    const size_t count = std::min<size_t>(candidates.size(), kClusterFaces);
    const float root = std::sqrt(static_cast<float>(count)), measured = std::hypot(spreadOut(candidates, count), reach);
    const float radius = sizing_.keepsArea ? std::sqrt(area) / root : measured;
    addCluster(points_.size() + standInCount_, count, {radius, radius * root});
    standInCount_ += count;
    if (const size_t size = standInCount_ * sizeof(PointRecord); size > standIns_.bytes().size())
      standIns_.grow(size + size / 2);
    std::ranges::copy(candidates.first(count), standIns().last(count).begin());
  }

  void copyPoints(const Mesh& mesh) const {
    const auto writable = []<class Item>(std::span<const Item> array) { return const_cast<Item*>(array.data()); };
    size_t vertex = 0;
    for (const PointRun run : {points_, standIns()}) {
      for (const PointRecord& point : run) {
        writable(mesh.x)[vertex] = point.offset.x;
        writable(mesh.y)[vertex] = point.offset.y;
        writable(mesh.z)[vertex] = point.offset.z;
        writable(mesh.colors)[vertex++] = point.color;
      }
    }
  }

  PointRun points_;
  PointSizing sizing_;
  MeshArrays arrays_;
  Scratch standIns_;
  size_t standInCount_ = 0;
};

}  // namespace

std::shared_ptr<const Mesh> prepareCloud(PointData& points, const PointSizing& sizing) {
  return PointTreeBuilder(points, sizing).build();
}

}  // namespace scancast
