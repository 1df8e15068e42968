#include "core/visibility/cp3/solid_sets.hpp"

#include <algorithm>
#include <bit>
#include <glm/matrix.hpp>

#include "core/visibility/common/budget.hpp"
#include "core/visibility/common/prepare_shared.hpp"

namespace scancast {
namespace {

/// Looks for a plane between two solids, square to the line between their centres or along a face. To miss one costs
/// only speed.
class Separation {
 public:
  Separation(const Group& group, const PlacedSolid& one, const PlacedSolid& other, Budget& steps)
      : group_(group), one_(one), other_(other), steps_(steps) {}

  bool found() const {
    const double tolerance = 1e-5 * std::min(one_.bounds.diagonal(), other_.bounds.diagonal());
    const dvec3 overlap = glm::min(one_.bounds.high, other_.bounds.high) - glm::max(one_.bounds.low, other_.bounds.low);
    if (std::min({overlap.x, overlap.y, overlap.z}) <= tolerance) return true;

    const dvec3 between = centre(other_) - centre(one_);
    const auto separates = [&](dvec3 direction) {
      direction = glm::normalize(direction);
      const double gap = glm::dot(direction, between);
      return gap > 0 && reach(one_, direction) + reach(other_, -direction) <= gap + tolerance;
    };
    if (separates(between)) return true;
    for (const PlacedSolid* placed : {&one_, &other_}) {
      if (placed->solid->planes.size() > 32) continue;
      const dmat3 toWorldNormal = glm::transpose(glm::inverse(dmat3(toWorld(*placed))));
      for (const vec4& plane : placed->solid->planes) {
        if (separates(toWorldNormal * dvec3(plane) * (placed == &one_ ? 1.0 : -1.0))) return true;
      }
    }
    return false;
  }

 private:
  const dmat4& toWorld(const PlacedSolid& placed) const { return group_.instances()[placed.instance].toWorld; }
  dvec3 centre(const PlacedSolid& placed) const { return transformPoint(toWorld(placed), placed.solid->centre); }

  /// How far a solid goes from its centre in a direction of the world.
  double reach(const PlacedSolid& placed, const dvec3& direction) const {
    steps_.spend(8 + placed.solid->vertices.size());
    const dvec3 local = direction * dmat3(toWorld(placed));
    double farthest = -INFINITY;
    for (const vec3& vertex : placed.solid->vertices) farthest = std::max(farthest, glm::dot(local, dvec3(vertex)));
    return farthest - glm::dot(local, placed.solid->centre);
  }

  const Group& group_;
  const PlacedSolid &one_, &other_;
  Budget& steps_;
};

bool boxesMeet(const Box& one, const Box& other) {
  return (one.low.x < other.high.x) & (other.low.x < one.high.x) & (one.low.y < other.high.y) &
         (other.low.y < one.high.y) & (one.low.z < other.high.z) & (other.low.z < one.high.z);
}

}  // namespace

SolidSets::SolidSets(const Group& group) {
  Budget faces("cp3", 2500000, "faces in distinct meshes"), vertices("cp3", 8000000, "vertices in distinct meshes");
  for (const Instance& instance : group.instances()) {
    if (instance.mesh->isPointCloud() || !meshes_.try_emplace(instance.mesh.get()).second) continue;
    faces.spend(instance.mesh->faceCount);
    vertices.spend(instance.mesh->x.size());
  }
  for (auto& [mesh, solids] : meshes_) {
    MeshSolids found = findConvexSolids(*mesh);
    if (found.solids.empty() || 10 * found.otherFaces.size() > 9 * mesh->faceCount) continue;
    solids = std::make_shared<MeshSolids>(std::move(found));
  }

  Budget solidCount("cp3", 200000, "convex solids");
  for (const Instance& instance : group.instances()) {
    const bool flat = !std::isnormal(glm::determinant(dmat3(instance.toWorld)));
    const MeshSolids* solids = flat ? nullptr : meshes_[instance.mesh.get()].get();
    const auto index = static_cast<uint32_t>(byInstance_.size());
    byInstance_.push_back(solids);
    if (!solids) continue;
    solidCount.spend(solids->solids.size());
    for (const ConvexSolid& solid : solids->solids) {
      placed_.push_back({&solid, index, solid.bounds.transformed(instance.toWorld), 0});
    }
  }
  deal(group);
}

size_t SolidSets::bytes() const {
  size_t sum = bytesIn(placed_) + byInstance_.size() * sizeof(void*);
  for (const auto& [mesh, found] : meshes_) {
    if (!found) continue;
    sum += bytesIn(found->solids, found->otherFaces);
    for (const ConvexSolid& solid : found->solids) {
      sum += bytesIn(solid.vertices, solid.planes, solid.faceIds, solid.edges, solid.spokes, solid.firstSpokes);
    }
  }
  return sum;
}

/// Sweeps along the group's longest axis, and gives each solid the first set that holds none it may intersect.
void SolidSets::deal(const Group& group) {
  const dvec3 size = group.bounds().size();
  const int axis = size.x >= std::max(size.y, size.z) ? 0 : size.y >= size.z ? 1 : 2;
  std::ranges::stable_sort(placed_, {}, [axis](const PlacedSolid& placed) { return placed.bounds.low[axis]; });
  Budget steps("cp3", 1500000000, "steps of finding solids that intersect");
  std::vector<const PlacedSolid*> active;
  for (PlacedSolid& placed : placed_) {
    std::erase_if(active,
                  [&](const PlacedSolid* other) { return other->bounds.high[axis] <= placed.bounds.low[axis]; });
    steps.spend(2 * active.size());
    uint64_t barred = 0;
    for (const PlacedSolid* other : active) {
      if (!boxesMeet(placed.bounds, other->bounds) || (barred >> other->set & 1)) continue;
      if (!Separation(group, placed, *other, steps).found()) barred |= uint64_t{1} << other->set;
    }
    placed.set = static_cast<uint8_t>(std::countr_one(barred));
    if (placed.set == kMostSets) continue;
    setCount_ = std::max(setCount_, placed.set + 1);
    active.push_back(&placed);
  }
}

}  // namespace scancast
