#include "core/shading/materials/face_table.hpp"

#include <cmath>

namespace scancast {
namespace {

constexpr Finish kSkyFinish{.colour = {}};

using packed::Vector;

/// A corner of a face and the two sides from it, in view space.
struct FaceShape {
  Vector corner, side, otherSide;
};

/// Makes planes of values given at a face's three corners (Woo and Chall, 4.1, in homogeneous coordinates, which
/// also hold for corners behind the eye).
struct Interpolator {
  Vector whole, second, third;

  Interpolator(FaceShape shape, bool orthographic) {
    if (orthographic) {
      shape.corner[2] = 1;
      shape.side[2] = shape.otherSide[2] = 0;
    }
    const Vector across = packed::cross(shape.side, shape.otherSide), scale = 1 / packed::dot(across, shape.corner);
    whole = across * scale;
    second = packed::cross(shape.otherSide, shape.corner) * scale;
    third = packed::cross(shape.corner, shape.side) * scale;
  }
  /// A plane for each of the first lanes of the values.
  template <size_t kCount>
  void operator()(Vector a, Vector b, Vector c, std::array<Plane, kCount>& planes) const {
#pragma GCC unroll 4
    for (size_t lane = 0; lane < kCount; ++lane)
      packed::unpack(whole * a[lane] + second * (b - a)[lane] + third * (c - a)[lane], planes[lane]);
  }
};

Vector vertexPosition(const Mesh& mesh, uint32_t vertex) {
  return Vector{mesh.x[vertex], mesh.y[vertex], mesh.z[vertex], 0};
}

Vector vertexColour(const Mesh& mesh, uint32_t vertex) {
  const std::array<float, 256>& light = linearLevels();
  const auto& [red, green, blue, alpha] = mesh.colors[vertex];
  return Vector{light[red], light[green], light[blue], alpha / 255.0F};
}

std::array<Plane, 3> constantPlanes(Vector value) {
  return {Plane(0, 0, value[0]), Plane(0, 0, value[1]), Plane(0, 0, value[2])};
}

/// Returns the face's normal towards the viewer.
Vector setUpDepth(const FaceShape& shape, bool orthographic, FaceRecord& record) {
  const Vector across = packed::cross(shape.side, shape.otherSide), distance = packed::dot(across, shape.corner);
  const Vector depth = orthographic ? Vector{-across[0], -across[1], distance[0], 0} / across[2] : across / distance;
  packed::unpack(depth, record.depth);
  return orthographic ? Vector{depth[0], depth[1], -1, 0} : -depth;
}

/// Gives the face one normal, and returns whether it needs more: if it has others, and is over a few pixels wide.
/// `normals` are turned to the side that is seen, whichever way the file winds the face.
bool setUpNormal(const FaceShape& shape, Vector facing, const ViewSpace& space, std::array<Vector, 3>& normals,
                 FaceRecord& record) {
  const Vector mean = normals[0] + normals[1] + normals[2];
  const float agreement = packed::dot(mean, facing)[0], sign = std::copysign(1.0F, agreement);
  if (agreement == 0) [[unlikely]] {
    record.normal = constantPlanes(facing);
    return false;
  }
  record.normal = constantPlanes(mean * sign);
  const Vector bend = normals[1] - normals[0], otherBend = normals[2] - normals[0];
  const Vector bends = bend * bend + otherBend * otherBend;
  const Vector sides = shape.side * shape.side + shape.otherSide * shape.otherSide;
  const float pixel = space.pixel * (space.orthographic ? 1 : shape.corner[2]);
  for (Vector& normal : normals) normal *= sign;
  return std::min(sides[0] + sides[1] + sides[2] - 16 * pixel * pixel, bends[0] + bends[1] + bends[2]) > 0;
}

void setUpUvs(const Interpolator& interpolate, const Mesh& mesh, const std::array<uint32_t, 3>& basis,
              FaceRecord& record) {
  for (int set = 0; set <= (record.features & kSecondUvs ? 1 : 0); ++set) {
    const std::span<const vec2> uvs = mesh.uvs[mesh.uvs[set].empty() ? 0 : set];
    const auto at = [&](int corner) { return Vector{uvs[basis[corner]].x, uvs[basis[corner]].y, 0, 0}; };
    if (uvs.empty()) {
      record.uvs[set] = {Plane(0), Plane(0)};
    } else {
      interpolate(at(0), at(1), at(2), record.uvs[set]);
    }
  }
}

}  // namespace

FaceTable::FaceTable() : records_(kRecords) {
  clusters_.reserve(kRecords);
  instances_.reserve(size_t{2} * kRecords);
}

void FaceTable::begin(const Look& look) {
  look_ = &look;
  needsObjects_ = !look.selected.empty() || look.ghosts || hasOutlines(look.style);
  mapped_.clear();
  mappedByMaterial_.clear();
  clear();
}

void FaceTable::clear() {
  // An empty slot names the sky, whose record is the first.
  slots_.fill({kNoSurface, 0});
  records_[0] = {&kSkyFinish, kSky, {0, 0, 1}, kSkyFinish.colour, constantPlanes(Vector{0, 0, -1})};
  clusterSlots_.fill({kNoSurface, 0});
  clusters_.clear();
  count_ = ready_ = 1;
  instances_.clear();
  instanceSlots_.fill(nullptr);
}

void FaceTable::makeRoom() {
  if (count_ + kBatchSamples > kRecords) clear();
}

[[gnu::flatten]] void FaceTable::setUpNewFaces() {
  const uint32_t count = count_ - ready_;
  setUpCount_ += count;
  // Much of the cost is waiting for memory, so all faces ask for what visibility has not read before any is set up.
  std::array<NewFace, kBatchSamples> added;
  FaceRecord* const records = &records_[std::exchange(ready_, count_)];
  for (uint32_t index = 0; index < count; ++index) {
    const SurfaceId surface = newSurfaces_[index] & ~kInShadow;
    added[index].cluster = nullptr;
    if (surface == kNoSurface) continue;
    const ViewedCluster& cluster = findCluster(surface);
    const Mesh& mesh = *cluster.mesh;
    added[index] = {&cluster, mesh.basis(cluster.cluster, surface % kClusterFaces)};
    if (!(cluster.viewed->features & (kSmooth | kMapped))) continue;
    for (const uint32_t vertex : {added[index].basis[0], added[index].basis[2]}) {
      if (!mesh.normals.empty()) __builtin_prefetch(&mesh.normals[vertex]);
      if (!mesh.uvs[0].empty()) __builtin_prefetch(&mesh.uvs[0][vertex]);
    }
  }
  for (uint32_t index = 0; index < count; ++index) setUp(added[index], records[index]);
}

const FaceTable::ViewedCluster& FaceTable::findCluster(SurfaceId surface) {
  const SurfaceId first = surface / kClusterFaces * kClusterFaces;
  Slot& slot = clusterSlots_[surface / kClusterFaces * 2654435761U >> (32 - std::countr_zero(kClusterSlots))];
  if (slot.surface != first) [[unlikely]] {
    slot = {first, static_cast<uint32_t>(clusters_.size())};
    addCluster(first);
  }
  return clusters_[slot.record];
}

[[gnu::noinline]] void FaceTable::addCluster(SurfaceId surface) {
  const Face face = look_->scene.face(surface);
  const ViewedInstance& viewed = place(*face.instance, 0);
  const vec3 anchor = face.mesh().position(face.cluster->firstVertex);
  clusters_.push_back({packed::pack(anchor), packed::pack(viewed.linear * dvec3(anchor) + viewed.offset), &face.mesh(),
                       &viewed, *face.cluster});
}

[[gnu::noinline]] const FaceTable::ViewedInstance& FaceTable::place(const Instance& instance, uint32_t marks) {
  const ViewedInstance*& slot =
      instanceSlots_[(reinterpret_cast<uintptr_t>(&instance) / sizeof(Instance) + marks) % kInstanceSlots];
  if (slot && slot->finish.instance == &instance && slot->marks == marks) return *slot;
  ViewedInstance& viewed = instances_.emplace_back();
  const ViewSpace& space = look_->space;
  const dmat3 linear = space.rotation * dmat3(instance.toWorld) * (1 / space.unit);
  viewed.marks = marks;
  viewed.features = chooseFinish(instance, marks, viewed.finish);
  viewed.linear = linear;
  viewed.forSides = packed::Matrix(linear);
  viewed.offset = space.point(instance.toWorld[3]);
  if (viewed.features & kSmooth) {
    const dmat3 cofactors(glm::cross(linear[1], linear[2]), glm::cross(linear[2], linear[0]),
                          glm::cross(linear[0], linear[1]));
    const double size = glm::length(glm::abs(cofactors[0]) + glm::abs(cofactors[1]) + glm::abs(cofactors[2]));
    viewed.forNormals = packed::Matrix(cofactors / (32767 * size));
  }
  slot = &viewed;
  return viewed;
}

void FaceTable::setUp(const NewFace& added, FaceRecord& record) {
  if (!added.cluster) [[unlikely]] {
    record = records_[0];
    return;
  }
  const ViewedCluster& cluster = *added.cluster;
  const Mesh& mesh = *cluster.mesh;
  const auto [a, b, c] = added.basis;
  const ViewedInstance* viewed = cluster.viewed;
  record.object = viewed->finish.instance->object;
  if (needsObjects_) {
    if (record.object == kManyObjects) record.object = mesh.objects[a];
    viewed = &place(*viewed->finish.instance,
                    (look_->isSelected(record.object) ? kSelected : 0) | (look_->isGhost(record.object) ? kGhost : 0));
  }
  const uint32_t features = record.features = viewed->features;
  record.finish = &viewed->finish;
  record.baseColour = viewed->finish.colour;
  if (features & kPoint) [[unlikely]] {
    record.depth = records_[0].depth;
    record.normal = records_[0].normal;
    return;
  }
  const Vector first = vertexPosition(mesh, a);
  const FaceShape shape{viewed->forSides * (first - cluster.anchor) + cluster.anchorInView,
                        viewed->forSides * (vertexPosition(mesh, b) - first),
                        viewed->forSides * (vertexPosition(mesh, c) - first)};
  const Vector facing = setUpDepth(shape, look_->space.orthographic, record);
  bool curved = false;
  std::array<Vector, 3> normals;
  if ((features & kSmooth) && !mesh.normals.empty()) {
    for (size_t corner = 0; corner < 3; ++corner)
      normals[corner] = viewed->forNormals * packed::pack(mesh.normals[added.basis[corner]]);
    curved = setUpNormal(shape, facing, look_->space, normals, record);
  } else {
    record.normal = constantPlanes(facing);
  }
  record.features |= curved ? kCurved : 0U;
  if (!curved && !(features & (kMapped | kVertexColours))) return;

  const Interpolator interpolate(shape, look_->space.orthographic);
  if (curved) interpolate(normals[0], normals[1], normals[2], record.normal);
  if (features & kMapped) setUpUvs(interpolate, mesh, added.basis, record);
  if (features & kVertexColours)
    interpolate(vertexColour(mesh, a), vertexColour(mesh, b), vertexColour(mesh, c), record.colour);
}

}  // namespace scancast
