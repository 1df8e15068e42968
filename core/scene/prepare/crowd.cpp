#include "core/scene/prepare/crowd.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <numbers>
#include <utility>

#include "core/scene/prepare/mesh_block.hpp"
#include "core/scene/prepare/point_tree.hpp"
#include "core/scene/scene.hpp"

namespace scancast {
namespace {

/// With fewer objects, all of them are large on the screen or quick to draw anyway.
constexpr size_t kFewestInCrowd = 50'000;
/// An object is small if it is at most this many times as wide as the median one.
constexpr double kMostTimesMedianSize = 4;
/// Points for each object, on average. An object with an instance of its own leaves less of its 300 bytes for them.
constexpr double kPointsForMember = 4, kPointsForInstance = 0.75;
/// Times the root of the area that a point stands for. Points lie unevenly, so they must overlap.
constexpr double kCrowdRadius = 0.8;

bool isPlain(const Instance& instance) {
  const Material& material = *instance.material;
  return !instance.mesh->isPointCloud() && !instance.mesh->clusters.empty() && material.opaque() && !material.unlit &&
         !material.baseColorMap.texture && material.emission == vec3(0);
}

/// That of its object, or the mean of a pack's.
double sizeOfObjects(const Instance& instance) {
  const std::span<const PackMember> members = instance.mesh->members;
  if (members.empty()) return instance.bounds().diagonal();
  double sum = 0;
  for (const PackMember& member : members) sum += Box{member.low, member.high}.diagonal();
  return sum / static_cast<double>(members.size());
}

/// Marks the instances that the crowd stands for. Returns how many points it may have, or 0 for no crowd.
double chooseCrowd(std::vector<Instance>& instances) {
  const auto objectsIn = [](const Instance& instance) { return std::max<size_t>(instance.mesh->members.size(), 1); };
  std::vector<double> sizes;
  for (const Instance& instance : instances) {
    if (isPlain(instance)) sizes.insert(sizes.end(), objectsIn(instance), sizeOfObjects(instance));
  }
  if (sizes.size() < kFewestInCrowd) return 0;
  const auto median = sizes.begin() + std::ssize(sizes) / 2;
  std::ranges::nth_element(sizes, median);
  double points = 0;
  for (Instance& instance : instances) {
    instance.inCrowd = isPlain(instance) && sizeOfObjects(instance) <= kMostTimesMedianSize * *median;
    const auto members = static_cast<double>(instance.mesh->members.size());
    if (instance.inCrowd) points += members > 0 ? kPointsForMember * members : kPointsForInstance;
  }
  return points;
}

/// A mesh's exact faces as triangles, with the sum of the areas up to each, in the mesh's units.
class AreaTable {
 public:
  struct Piece {
    const Cluster* cluster;
    uint32_t face;
    std::array<vec3, 3> corners;
    double areaUpTo;
  };

  void fill(const Mesh& mesh) {
    if (std::exchange(mesh_, &mesh) == &mesh) return;
    pieces_.clear();
    for (const Cluster& cluster : mesh.clusters.first(mesh.exactClusters)) {
      for (uint32_t face = 0; face < cluster.faceCount; ++face) {
        // A fan is near enough for a face that is a pixel or two wide.
        mesh.outline(cluster, face, outline_);
        const std::span<const dvec3> ring = outline_.ring(0);
        for (size_t last = 2; last < ring.size(); ++last) {
          const double own = glm::length(glm::cross(ring[last - 1] - ring[0], ring[last] - ring[0])) / 2;
          pieces_.push_back({&cluster, face, {ring[0], ring[last - 1], ring[last]}, area() + own});
        }
      }
    }
  }
  double area() const { return pieces_.empty() ? 0 : pieces_.back().areaUpTo; }
  /// `share` is from 0 to 1.
  const Piece& at(double share) const {
    return *std::ranges::lower_bound(pieces_.begin(), pieces_.end() - 1, share * area(), {}, &Piece::areaUpTo);
  }

 private:
  const Mesh* mesh_ = nullptr;
  Polygon outline_;
  std::vector<Piece> pieces_;
};

class CrowdSampler {
 public:
  double worldArea(const Instance& instance) {
    table_.fill(*instance.mesh);
    const dmat3 axes(instance.toWorld);
    const dvec3 scales(glm::length(axes[0]), glm::length(axes[1]), glm::length(axes[2]));
    return table_.area() * (scales.x * scales.y + scales.y * scales.z + scales.z * scales.x) / 3;
  }

  /// Takes one point from each stretch of `areaOfPoint`, counting on from the instance before.
  void sample(const Instance& instance, double areaOfPoint) {
    const double count = worldArea(instance) / areaOfPoint;
    while (next_ < count) {
      // An additive sequence, so that objects that are alike do not all get the same points.
      const dvec3 dice = glm::fract(dvec3(0.8191725, 0.6710436, 0.5497005) * static_cast<double>(surfels_.size()));
      add(instance, table_.at(next_ / count), dice.x + dice.y > 1 ? 1.0 - dvec2(dice) : dvec2(dice));
      next_ += 0.5 + dice.z;
    }
    next_ -= count;
  }

  /// 0 unless the instance is a sphere.
  double ballRadius(const Instance& instance) {
    const Mesh& mesh = *instance.mesh;
    if (std::exchange(lastMesh_, &mesh) != &mesh) lastRadius_ = sphereRadius(mesh);
    const dmat3 axes(instance.toWorld);
    const double scale = glm::length(axes[0]);
    const bool even = std::abs(glm::length(axes[1]) - scale) + std::abs(glm::length(axes[2]) - scale) < 0.02 * scale;
    return even ? lastRadius_ * scale : 0;
  }

  void addBall(const Instance& instance, double widest) {
    const vec4 color(vec3(instance.material->baseColor), ballRadius(instance) / widest);
    addPoint(transformPoint(instance.toWorld, instance.mesh->bounds.centre()),
             {colorToStore(color), {}, instance.object});
  }

  std::shared_ptr<const Mesh> finish(const PointSizing& sizing) {
    const std::shared_ptr<const Mesh> cloud = prepareCloud(points_, sizing);
    MeshArrays arrays{.facts = {.origin = cloud->origin, .bounds = cloud->bounds, .pointColors = true}};
    const auto copy = [](const auto& from, auto& to) { to.assign(from.begin(), from.end()); };
    copy(cloud->x, arrays.x);
    copy(cloud->y, arrays.y);
    copy(cloud->z, arrays.z);
    copy(cloud->clusters, arrays.clusters);
    copy(cloud->tree, arrays.tree);
    copy(cloud->reaches, arrays.reaches);
    copy(cloud->pointNodes, arrays.pointNodes);
    for (const std::array<uint8_t, 4>& number : cloud->colors) {
      const Surfel& surfel = surfels_[std::bit_cast<uint32_t>(number)];
      arrays.colors.push_back(surfel.color);
      arrays.normals.push_back(surfel.normal);
      arrays.objects.push_back(surfel.object);
    }
    return storeMesh(arrays);
  }

 private:
  struct Surfel {
    std::array<uint8_t, 4> color;
    std::array<int16_t, 3> normal;
    ObjectNumber object;
  };

  void add(const Instance& instance, const AreaTable::Piece& piece, const vec2& weights) {
    const Face face{&instance, piece.cluster, piece.face};
    const auto& [a, b, c] = piece.corners;
    vec4 color = instance.material->baseColor;
    if (!face.mesh().colors.empty()) color *= colorOfStored(face.mesh().colors[face.basis()[0]]);
    color.a = face.index < face.cluster->solidFaces || !instance.material->twoSided ? 1 : 0;
    addPoint(transformPoint(instance.toWorld, a + (b - a) * weights.x + (c - a) * weights.y),
             {colorToStore(color), normalToStore(dvec3(face.worldPlane())), face.object()});
  }

  /// While the points are sorted, each has its number in place of a colour.
  void addPoint(const dvec3& position, const Surfel& surfel) {
    points_.add(position, std::bit_cast<std::array<uint8_t, 4>>(static_cast<uint32_t>(surfels_.size())));
    surfels_.push_back(surfel);
  }

  double sphereRadius(const Mesh& mesh) {
    const double radius = glm::distance(dvec3(mesh.position(0)), mesh.bounds.centre());
    if (!mesh.members.empty() || !mesh.colors.empty()) return 0;
    for (uint32_t vertex = 0; vertex < mesh.x.size(); ++vertex) {
      if (std::abs(glm::distance(dvec3(mesh.position(vertex)), mesh.bounds.centre()) - radius) > 0.05 * radius)
        return 0;
    }
    table_.fill(mesh);
    const double share = table_.area() / (4 * std::numbers::pi * radius * radius);
    return share > 0.9 && share < 1.1 ? radius * std::sqrt(share) : 0;
  }

  AreaTable table_;
  PointData points_{true, false};
  std::vector<Surfel> surfels_;
  double next_ = 0;
  const Mesh* lastMesh_ = nullptr;
  double lastRadius_ = 0;
};

/// Null if few of the crowd's instances are spheres. Else the others leave it.
std::shared_ptr<const Mesh> sampleBalls(std::vector<Instance>& instances) {
  CrowdSampler sampler;
  double widest = 0;
  size_t count = 0;
  for (const Instance& instance : instances) {
    const double radius = instance.inCrowd ? sampler.ballRadius(instance) : 0;
    widest = std::max(widest, radius);
    count += radius > 0;
  }
  if (count < kFewestInCrowd) return nullptr;
  for (Instance& instance : instances) {
    instance.inCrowd = instance.inCrowd && sampler.ballRadius(instance) > 0;
    if (instance.inCrowd) sampler.addBall(instance, widest);
  }
  return sampler.finish({static_cast<float>(widest)});
}

std::shared_ptr<const Mesh> sampleFaces(const std::vector<Instance>& instances, double count) {
  CrowdSampler sampler;
  double area = 0;
  for (const Instance& instance : instances) area += instance.inCrowd ? sampler.worldArea(instance) : 0;
  if (!std::isnormal(area)) return nullptr;
  for (const Instance& instance : instances) {
    if (instance.inCrowd) sampler.sample(instance, area / count);
  }
  return sampler.finish({static_cast<float>(kCrowdRadius * std::sqrt(area / count)), true});
}

}  // namespace

void addCrowd(std::vector<Instance>& instances) {
  const double count = chooseCrowd(instances);
  std::shared_ptr<const Mesh> mesh = sampleBalls(instances);
  if (!mesh) mesh = sampleFaces(instances, count);
  if (!mesh) return;
  const auto white = std::make_shared<Material>(Material{{.baseColor = vec4(1)}});
  instances.push_back({mesh, white, translation(mesh->origin), kManyObjects});
}

}  // namespace scancast
