#include "core/scene/shapes.hpp"

#include <cmath>
#include <numbers>

namespace scancast {
namespace {

constexpr uint32_t kSides = 32;

/// A point of an outline that is turned about the y axis: (radius, height), and the normal in the same plane.
struct OutlinePoint {
  dvec2 place, normal;
};

dvec3 turned(const dvec2& point, double side) {
  const double angle = 2 * std::numbers::pi * side / kSides;
  return {point.x * std::sin(angle), point.y, point.x * std::cos(angle)};
}

/// Adds the surface swept by an outline that runs upwards. The outline may begin and end on the axis.
void addTurned(MeshData& mesh, const std::vector<OutlinePoint>& outline) {
  const auto first = static_cast<uint32_t>(mesh.positions.size());
  for (const OutlinePoint& point : outline) {
    for (uint32_t side = 0; side < kSides; ++side) {
      mesh.positions.push_back(turned(point.place, side));
      mesh.normals.emplace_back(glm::normalize(turned(point.normal, side)));
    }
  }
  for (uint32_t ring = 0; ring + 1 < outline.size(); ++ring) {
    for (uint32_t side = 0; side < kSides; ++side) {
      const uint32_t left = first + ring * kSides + side, right = first + ring * kSides + (side + 1) % kSides;
      if (outline[ring].place.x > 0) mesh.addFace(std::array{left, right, right + kSides});
      if (outline[ring + 1].place.x > 0) mesh.addFace(std::array{left, right + kSides, left + kSides});
    }
  }
}

void addFlatFace(MeshData& mesh, const std::vector<dvec3>& corners, const dvec3& normal) {
  std::vector<uint32_t> outline;
  for (const dvec3& corner : corners) {
    outline.push_back(static_cast<uint32_t>(mesh.positions.size()));
    mesh.positions.push_back(corner);
    mesh.normals.emplace_back(normal);
  }
  mesh.addFace(outline);
}

/// `facing` is 1 for a disc that is seen from above and -1 from below.
void addDisc(MeshData& mesh, const dvec2& rim, int facing) {
  std::vector<dvec3> corners;
  corners.reserve(kSides);
  for (uint32_t step = 0; step < kSides; ++step) corners.push_back(turned(rim, facing > 0 ? step : kSides - 1 - step));
  addFlatFace(mesh, corners, {0, facing, 0});
}

void addSphere(MeshData& mesh, double height, double radius) {
  constexpr int kRings = kSides / 2;
  std::vector<OutlinePoint> outline;
  for (int ring = 0; ring <= kRings; ++ring) {
    const double angle = std::numbers::pi * ring / kRings;
    const dvec2 normal(ring == kRings ? 0 : std::sin(angle), -std::cos(angle));
    outline.push_back({dvec2(0, height) + radius * normal, normal});
  }
  addTurned(mesh, outline);
}

/// Adds the side of a cone or cylinder, and a disc at each end that is not a point.
void addFrustum(MeshData& mesh, const dvec2& bottom, const dvec2& top) {
  const dvec2 normal(top.y - bottom.y, bottom.x - top.x);
  addTurned(mesh, {{bottom, normal}, {top, normal}});
  if (bottom.x > 0) addDisc(mesh, bottom, -1);
  if (top.x > 0) addDisc(mesh, top, 1);
}

void addCube(MeshData& mesh) {
  const dmat3 axes(0.5);
  for (int axis = 0; axis < 3; ++axis) {
    for (const double sign : {-1.0, 1.0}) {
      const dvec3 out = sign * axes[axis], across = sign * axes[(axis + 1) % 3], along = axes[(axis + 2) % 3];
      addFlatFace(mesh, {out - across - along, out + across - along, out + across + along, out - across + along},
                  2.0 * out);
    }
  }
}

}  // namespace

MeshData makeShape(Shape shape) {
  MeshData mesh;
  switch (shape) {
    case Shape::Box:
      addCube(mesh);
      break;
    case Shape::Sphere:
      addSphere(mesh, 0, 0.5);
      break;
    case Shape::Cylinder:
      addFrustum(mesh, {0.5, -0.5}, {0.5, 0.5});
      break;
    case Shape::Cone:
      addFrustum(mesh, {0.5, -0.5}, {0, 0.5});
      break;
    case Shape::Pin:
      addFrustum(mesh, {0, 0}, {kPinHeadRadius / 3, kPinHeadHeight});
      addSphere(mesh, kPinHeadHeight, kPinHeadRadius);
      break;
  }
  return mesh;
}

dmat4 upright(const dvec3& up) {
  const dvec3 y = glm::normalize(up);
  const dvec3 z = glm::normalize(glm::cross(std::abs(y.x) < 0.9 ? dvec3(1, 0, 0) : dvec3(0, 1, 0), y));
  return dmat4(dmat3(glm::cross(y, z), y, z));
}

}  // namespace scancast
