#include "core/scene/queries/ray_cast.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <glm/matrix.hpp>
#include <utility>

namespace scancast {
namespace {

/// Hits whose distances differ by less than this share lie in one plane, and the larger id wins.
constexpr double kSamePlane = 1e-5;

struct NoMargin {
  double operator()(uint32_t) const { return 0; }
};

/// Calls `visit` for the leaves whose boxes the ray meets before `limit`, near to far. `visit` may lower the limit.
/// The boxes in a node are widened by `marginOf(index)`.
template <class Visit, class Margin = NoMargin>
void walkTree(std::span<const TreeNode> tree, uint32_t index, const Ray& ray, double from, const double& limit,
              const Visit& visit, const Margin& marginOf = {}) {
  const TreeNode& node = tree[index];
  std::array<double, TreeNode::kWidth> entry{}, exit{};
  entry.fill(from);
  exit.fill(limit);
  for (int axis = 0; axis < 3; ++axis) {
    const double scale = 1 / (ray.direction[axis] == 0 ? 1e-200 : ray.direction[axis]);
    const float *first = scale < 0 ? node.high[axis] : node.low[axis],
                *last = scale < 0 ? node.low[axis] : node.high[axis];
    const double margin = std::copysign(marginOf(index), scale);
    const double beforeFirst = ray.origin[axis] + margin, beforeLast = ray.origin[axis] - margin;
    for (int slot = 0; slot < TreeNode::kWidth; ++slot) {
      entry[slot] = std::max(entry[slot], (first[slot] - beforeFirst) * scale);
      exit[slot] = std::min(exit[slot], (last[slot] - beforeLast) * scale);
    }
  }
  uint32_t met = 0;
  for (uint32_t slot = 0; slot < node.count; ++slot) met |= uint32_t{entry[slot] <= exit[slot]} << slot;
  while (met) {
    int nearest = std::countr_zero(met);
    for (uint32_t rest = met; rest; rest &= rest - 1) {
      if (entry[std::countr_zero(rest)] < entry[nearest]) nearest = std::countr_zero(rest);
    }
    if (entry[nearest] > limit) return;
    met &= ~(1U << nearest);
    const uint32_t child = node.child[nearest];
    if (child & TreeNode::kLeaf) {
      visit(child & ~TreeNode::kLeaf);
    } else {
      walkTree(tree, child, ray, from, limit, visit, marginOf);
    }
  }
}

/// Whether an edge crosses the positive x axis. Both faces of a shared edge get one answer, so no ray slips between.
bool crossesAxis(const dvec2& a, const dvec2& b) {
  if ((a.y <= 0) == (b.y <= 0)) return false;
  return a.y <= 0 ? a.x * b.y > b.x * a.y : b.x * a.y > a.x * b.y;
}

class RayCaster {
 public:
  explicit RayCaster(const RayQuery& query) : query_(query), from_(query.from), limit_(query.to) {
    if (!query.section) return;
    const double side = planeSide(*query.section, query.ray.origin);
    const double rate = glm::dot(dvec3(*query.section), query.ray.direction);
    if (rate < 0) from_ = std::max(from_, -side / rate);
    if (rate > 0) limit_ = std::min(limit_, -side / rate);
    if (rate == 0 && side > 0) limit_ = -std::numeric_limits<double>::infinity();
  }

  void cast(const Layer& layer) {
    layer_ = &layer;
    for (const uint32_t index : layer.group->clouds()) {
      if (query_.pointSize > 0) castAtInstance(layer.group->instances()[index], layer.surface(index, 0));
    }
    if (layer.group->tree().empty()) return;
    const Ray ray{query_.ray.origin - layer.group->origin(), query_.ray.direction};
    walkTree(layer.group->tree(), 0, ray, from_, limit_,
             [&](uint32_t index) { castAtInstance(layer.group->instances()[index], layer.surface(index, 0)); });
  }

  SurfaceId surface() const { return surface_; }
  double distance() const { return distance_; }

 private:
  bool passes(ObjectNumber object) const {
    return layer_->hides(object) || (query_.passes && query_.passes->has(object));
  }

  void castAtInstance(const Instance& instance, SurfaceId firstSurface) {
    if (passes(instance.object) || (query_.opaqueOnly && !instance.material->opaque())) return;
    const dmat3 toMesh = glm::inverse(dmat3(instance.toWorld));
    const Ray ray{toMesh * (query_.ray.origin - dvec3(instance.toWorld[3])), toMesh * query_.ray.direction};
    if (instance.mesh->isPointCloud()) return castAtCloud(*instance.mesh, ray, firstSurface);
    const auto visit = [&](uint32_t cluster) {
      castAtCluster(instance, instance.mesh->clusters[cluster], ray, firstSurface + (cluster << kClusterFaceBits));
    };
    if (instance.mesh->tree.empty()) return visit(0);
    walkTree(instance.mesh->tree, 0, ray, from_, limit_, visit);
  }

  /// A point is the disc that the S-buffer draws, whose rim lies a radius behind its centre. The disc that comes first
  /// wins, but the hit is at the depth of its centre.
  void castAtCloud(const Mesh& mesh, const Ray& ray, SurfaceId firstSurface) {
    const double length = glm::length(ray.direction);
    const dvec3 ahead = ray.direction / length;
    const auto visit = [&](uint32_t number) {
      const Cluster& cluster = mesh.clusters[number];
      const double radius = query_.pointSize * mesh.reaches[number].radius;
      for (uint32_t index = 0; index < cluster.vertexCount; ++index) {
        const dvec3 offset = dvec3(mesh.position(cluster.firstVertex + index)) - ray.origin;
        const double along = glm::dot(offset, ahead);
        const dvec3 aside = offset - ahead * along;
        const double square = glm::dot(aside, aside);
        if (square >= radius * radius || along < from_ * length || along + square / radius >= limit_ * length) continue;
        surface_ = firstSurface + (number << kClusterFaceBits) + index;
        distance_ = along / length;
        limit_ = (along + square / radius) / length;
      }
    };
    walkTree(mesh.tree, 0, ray, from_, limit_, visit,
             [&](uint32_t node) { return query_.pointSize * mesh.pointNodes[node].widest; });
  }

  void castAtCluster(const Instance& instance, const Cluster& cluster, const Ray& ray, SurfaceId firstSurface) {
    // Seen along the ray, a face is hit if it holds the origin.
    const Mesh& mesh = *instance.mesh;
    const dvec3 size = glm::abs(ray.direction);
    const dvec3 across = glm::cross(ray.direction, size.x < size.y ? dvec3(1, 0, 0) : dvec3(0, 1, 0));
    const dvec3 upright = glm::cross(ray.direction, across);
    const auto flatten = [&](uint32_t vertex) {
      const dvec3 offset = dvec3(mesh.position(vertex)) - ray.origin;
      return dvec2(glm::dot(offset, across), glm::dot(offset, upright));
    };
    if (cluster.polygons) {
      for (uint32_t face = 0; face < cluster.faceCount; ++face) {
        const PolygonRecord& record = mesh.polygons[cluster.firstFace + face];
        bool inside = false;
        uint32_t vertex = record.firstVertex;
        for (const uint32_t end : mesh.ringEnds.subspan(record.firstRing, record.ringCount)) {
          for (dvec2 last = flatten(end - 1); vertex < end; ++vertex) {
            const dvec2 point = flatten(vertex);
            inside ^= crossesAxis(std::exchange(last, point), point);
          }
        }
        if (inside) meetPlane(instance, record.basis, ray, firstSurface + face);
      }
      return;
    }
    std::array<dvec2, kClusterVertices> points;
    for (uint32_t vertex = 0; vertex < cluster.vertexCount; ++vertex)
      points[vertex] = flatten(cluster.firstVertex + vertex);
    for (uint32_t face = 0; face < cluster.faceCount; ++face) {
      const std::array<uint32_t, 3> corners = mesh.basis(cluster, face);
      const dvec2 &a = points[corners[0] - cluster.firstVertex], &b = points[corners[1] - cluster.firstVertex],
                  &c = points[corners[2] - cluster.firstVertex];
      if (crossesAxis(a, b) ^ crossesAxis(b, c) ^ crossesAxis(c, a))
        meetPlane(instance, corners, ray, firstSurface + face);
    }
  }

  void meetPlane(const Instance& instance, const std::array<uint32_t, 3>& basis, const Ray& ray, SurfaceId surface) {
    const Mesh& mesh = *instance.mesh;
    const dvec3 corner = mesh.position(basis[0]);
    const dvec3 normal = glm::cross(dvec3(mesh.position(basis[1])) - corner, dvec3(mesh.position(basis[2])) - corner);
    const double approach = glm::dot(normal, ray.direction);
    if (approach == 0 || (approach > 0 && !query_.backFaces && !instance.material->twoSided)) return;
    const double distance = glm::dot(normal, corner - ray.origin) / approach;
    if (!(distance >= from_ && distance <= limit_)) return;
    if (instance.object == kManyObjects && passes(mesh.objects[basis[0]])) return;
    const double tolerance = kSamePlane * std::abs(distance);
    if (surface < surface_ && distance > distance_ - tolerance) return;
    surface_ = surface;
    distance_ = distance;
    limit_ = std::min(limit_, distance + tolerance);
  }

  const RayQuery& query_;
  const Layer* layer_ = nullptr;
  double from_, limit_;
  SurfaceId surface_ = kNoSurface;
  double distance_ = 0;
};

/// The normal of the plane that best fits the points about one, or `otherwise` if they lie along a line.
dvec3 normalAround(const Face& point, const dvec3& otherwise) {
  const Mesh& mesh = point.mesh();
  const double reach = 3 * mesh.reaches[point.cluster - mesh.clusters.data()].radius;
  const dvec3 centre = mesh.position(point.basis()[0]);
  dmat3 moments(0);
  for (uint32_t index = 0; index < point.cluster->vertexCount; ++index) {
    const dvec3 offset = dvec3(mesh.position(point.cluster->firstVertex + index)) - centre;
    if (glm::length(offset) <= reach) moments += glm::outerProduct(offset, offset);
  }
  // Each cross product of two columns points nearly along the axis of the least moment.
  dvec3 normal(0);
  for (int axis = 0; axis < 3; ++axis) {
    const dvec3 product = glm::cross(moments[axis], moments[(axis + 1) % 3]);
    if (glm::length(product) > glm::length(normal)) normal = product;
  }
  normal = normal * glm::inverse(dmat3(point.instance->toWorld));
  return glm::normalize(std::isnormal(glm::length(normal)) ? normal : otherwise);
}

}  // namespace

std::optional<Hit> castRay(const Scene& scene, const RayQuery& query) {
  RayCaster caster(query);
  for (const Layer& layer : scene.layers()) caster.cast(layer);
  if (caster.surface() == kNoSurface) return std::nullopt;
  const Face face = scene.face(caster.surface());
  const dvec3 normal = face.mesh().isPointCloud() ? normalAround(face, query.ray.direction) : dvec3(face.worldPlane());
  return Hit{caster.surface(), caster.distance(), query.ray.origin + query.ray.direction * caster.distance(),
             glm::dot(normal, query.ray.direction) > 0 ? -normal : normal};
}

}  // namespace scancast
