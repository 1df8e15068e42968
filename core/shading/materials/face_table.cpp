#include "core/shading/materials/face_table.hpp"

#include <cmath>

namespace scancast {
namespace {

constexpr Finish kSkyFinish{.colour = {}};

/// Makes planes of values given at a face's three corners (Woo and Chall, 4.1, in homogeneous coordinates, which
/// also hold for corners behind the eye).
struct Interpolator {
  Plane whole, second, third;

  Interpolator(dvec3 corner, dvec3 side, dvec3 otherSide, bool orthographic) {
    if (orthographic) {
      corner.z = 1;
      side.z = otherSide.z = 0;
    }
    const dvec3 across = glm::cross(side, otherSide);
    const double scale = 1 / glm::dot(across, corner);
    whole = across * scale;
    second = glm::cross(otherSide, corner) * scale;
    third = glm::cross(corner, side) * scale;
  }
  template <int kCount>
  void operator()(const glm::vec<kCount, float>& a, const glm::vec<kCount, float>& b, const glm::vec<kCount, float>& c,
                  Plane* planes) const {
#pragma GCC unroll 4
    for (int index = 0; index < kCount; ++index) {
      planes[index] = whole * a[index] + second * (b[index] - a[index]) + third * (c[index] - a[index]);
    }
  }
};

vec4 vertexColour(const Mesh& mesh, uint32_t vertex) {
  const std::array<float, 256>& light = linearLevels();
  const auto& [red, green, blue, alpha] = mesh.colors[vertex];
  return {light[red], light[green], light[blue], alpha / 255.0F};
}

std::array<Plane, 3> constantPlanes(const vec3& value) {
  return {Plane(0, 0, value.x), Plane(0, 0, value.y), Plane(0, 0, value.z)};
}

vec3 storedNormal(const Mesh& mesh, uint32_t vertex) {
  return {mesh.normals[vertex][0], mesh.normals[vertex][1], mesh.normals[vertex][2]};
}

}  // namespace

FaceTable::FaceTable() : records_(kRecords) {
  instances_.reserve(kRecords);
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
  records_[0] = {&kSkyFinish, kSky, {0, 0, 1}, kSkyFinish.colour, constantPlanes({0, 0, -1})};
  count_ = ready_ = 1;
  instances_.clear();
  instanceSlots_.fill(nullptr);
}

void FaceTable::makeRoom() {
  if (count_ + kBatchSamples > kRecords) clear();
}

void FaceTable::setUpNewFaces() {
  // Most of the cost is waiting for memory, so all faces take each step together.
  const std::span<NewFace> added(newFaces_.data(), count_ - ready_);
  for (NewFace& next : added) {
    if (next.surface == kNoSurface) continue;
    next.face = look_->scene.face(next.surface & ~kInShadow);
    __builtin_prefetch(next.face.cluster);
    __builtin_prefetch(next.face.instance->material.get());
  }
  for (NewFace& next : added) {
    if (next.surface == kNoSurface) continue;
    const Mesh& mesh = next.face.mesh();
    next.basis = next.face.basis();
    for (const uint32_t vertex : next.basis) {
      for (const float* coordinates : {mesh.x.data(), mesh.y.data(), mesh.z.data()})
        __builtin_prefetch(coordinates + vertex);
      if (!mesh.normals.empty()) __builtin_prefetch(&mesh.normals[vertex]);
      if (!mesh.uvs[0].empty()) __builtin_prefetch(&mesh.uvs[0][vertex]);
    }
  }
  for (const NewFace& next : added) setUp(next, records_[ready_++]);
  setUpCount_ += added.size();
}

const FaceTable::ViewedInstance& FaceTable::place(const Instance& instance, uint32_t marks) {
  const ViewedInstance*& slot =
      instanceSlots_[(reinterpret_cast<uintptr_t>(&instance) / sizeof(Instance) + marks) % kInstanceSlots];
  if (slot && slot->finish.instance == &instance && slot->marks == marks) return *slot;
  ViewedInstance& viewed = instances_.emplace_back();
  const ViewSpace& space = look_->space;
  const dmat3 linear = space.rotation * dmat3(instance.toWorld) * (1 / space.unit);
  viewed.marks = marks;
  viewed.features = chooseFinish(instance, marks, viewed.finish);
  viewed.linear = linear;
  viewed.offset = space.point(instance.toWorld[3]);
  if (viewed.features & kSmooth) {
    const dmat3 cofactors(glm::cross(linear[1], linear[2]), glm::cross(linear[2], linear[0]),
                          glm::cross(linear[0], linear[1]));
    const double size = glm::length(glm::abs(cofactors[0]) + glm::abs(cofactors[1]) + glm::abs(cofactors[2]));
    viewed.forNormals = cofactors / (32767 * size);
  }
  slot = &viewed;
  return viewed;
}

[[gnu::flatten]] void FaceTable::setUp(const NewFace& added, FaceRecord& record) {
  if (added.surface == kNoSurface) {
    record = records_[0];
    return;
  }
  const Face& face = added.face;
  const Mesh& mesh = face.mesh();
  record.object = needsObjects_ ? face.object() : face.instance->object;
  uint32_t marks = 0;
  if (needsObjects_ && look_->isSelected(record.object)) marks |= kSelected;
  if (look_->isGhost(record.object)) marks |= kGhost;
  const ViewedInstance& viewed = place(*face.instance, marks);
  record.finish = &viewed.finish;
  record.features = viewed.features;
  record.baseColour = viewed.finish.colour;
  if (viewed.features & kPoint) [[unlikely]] {
    record.depth = records_[0].depth;
    record.normal = records_[0].normal;
    return;
  }
  const auto [a, b, c] = added.basis;
  const dvec3 first = mesh.position(a), corner = viewed.linear * first + viewed.offset;
  const dvec3 side = viewed.linear * (dvec3(mesh.position(b)) - first);
  const dvec3 otherSide = viewed.linear * (dvec3(mesh.position(c)) - first);
  const dvec3 across = glm::cross(side, otherSide);
  const double distance = glm::dot(across, corner);
  const bool orthographic = look_->space.orthographic;

  record.depth = orthographic ? dvec3(-across.x, -across.y, distance) * (1 / across.z) : across * (1 / distance);
  const vec3 facing = orthographic ? vec3(record.depth.x, record.depth.y, -1) : -record.depth;
  record.normal = constantPlanes(facing);
  if (viewed.features & (kSmooth | kMapped | kVertexColours))
    setUpAttributes(added, viewed, {corner, side, otherSide}, record);
}

void FaceTable::setUpAttributes(const NewFace& added, const ViewedInstance& viewed, const dmat3& shape,
                                FaceRecord& record) const {
  const Mesh& mesh = added.face.mesh();
  const auto [a, b, c] = added.basis;
  const dvec3 &corner = shape[0], &side = shape[1], &otherSide = shape[2];
  const vec3 facing(record.normal[0].z, record.normal[1].z, record.normal[2].z);
  const bool orthographic = look_->space.orthographic;

  // One normal serves a face that has no other, or is only a few pixels wide.
  bool curved = false;
  float sign = 1;
  if ((viewed.features & kSmooth) && !mesh.normals.empty()) {
    const vec3 mean = viewed.forNormals * (storedNormal(mesh, a) + storedNormal(mesh, b) + storedNormal(mesh, c));
    // Normals are turned to the side that is seen, whichever way the file winds the face.
    if (const float agreement = glm::dot(mean, facing); agreement != 0) {
      sign = std::copysign(1.0F, agreement);
      record.normal = constantPlanes(mean * sign);
      const double pixel = look_->space.pixel * (orthographic ? 1 : corner.z);
      curved = glm::dot(side, side) + glm::dot(otherSide, otherSide) > 16 * pixel * pixel &&
               (mesh.normals[a] != mesh.normals[b] || mesh.normals[a] != mesh.normals[c]);
    }
  }
  if (!curved && !(viewed.features & (kMapped | kVertexColours))) return;

  const Interpolator interpolate(corner, side, otherSide, orthographic);
  if (curved) {
    const glm::mat3 turn = viewed.forNormals * sign;
    interpolate(turn * storedNormal(mesh, a), turn * storedNormal(mesh, b), turn * storedNormal(mesh, c),
                record.normal.data());
  }
  if (viewed.features & kMapped) {
    for (int set = 0; set <= (viewed.features & kSecondUvs ? 1 : 0); ++set) {
      const std::span<const vec2> uvs = mesh.uvs[mesh.uvs[set].empty() ? 0 : set];
      if (uvs.empty()) {
        record.uvs[set] = {Plane(0), Plane(0)};
      } else {
        interpolate(uvs[a], uvs[b], uvs[c], record.uvs[set].data());
      }
    }
  }
  if (viewed.features & kVertexColours) {
    interpolate(vertexColour(mesh, a), vertexColour(mesh, b), vertexColour(mesh, c), record.colour.data());
  }
}

}  // namespace scancast
