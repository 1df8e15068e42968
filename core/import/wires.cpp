#include "core/import/wires.hpp"

#include <cmath>
#include <numeric>

#include "core/import/cloud.hpp"
#include "core/import/validate.hpp"

namespace scancast::importing {
namespace {

/// Makes solids about the vertices of a mesh.
class Thickener {
 public:
  explicit Thickener(const MeshData& source) : source_(source) {}

  void addLine(uint32_t from, uint32_t to, double radius) {
    const dvec3 span = position(to) - position(from);
    const dvec3 along = glm::length(span) > 0 ? glm::normalize(span) : dvec3(0, 0, 1);
    const dvec3 x = glm::normalize(glm::cross(along, std::abs(along.x) < 0.7 ? dvec3(1, 0, 0) : dvec3(0, 1, 0)));
    const dvec3 y = glm::cross(along, x);
    const auto first = static_cast<uint32_t>(solids.positions.size());
    for (const dvec3& side : {x, 0.866 * y - 0.5 * x, -0.866 * y - 0.5 * x}) {
      addVertex(from, side * radius);
      addVertex(to, side * radius);
    }
    for (uint32_t side = 0; side < 3; ++side) {
      const uint32_t here = first + 2 * side, next = first + 2 * ((side + 1) % 3);
      solids.addFace(std::array{here, next, next + 1, here + 1});
    }
  }

  void addPoint(uint32_t vertex, double radius) {
    const auto first = static_cast<uint32_t>(solids.positions.size());
    for (const dvec3& corner : {dvec3(1, 1, 1), dvec3(1, -1, -1), dvec3(-1, 1, -1), dvec3(-1, -1, 1)}) {
      addVertex(vertex, corner * radius);
    }
    for (const uint32_t corner : {0, 1, 2, 0, 3, 1, 0, 2, 3, 1, 3, 2}) solids.triangles.push_back(first + corner);
  }

  MeshData solids;

 private:
  const dvec3& position(uint32_t vertex) const {
    if (vertex >= source_.positions.size()) fail("index {} of a line or point is out of range", vertex);
    return source_.positions[vertex];
  }

  void addVertex(uint32_t vertex, const dvec3& offset) {
    solids.positions.push_back(position(vertex) + offset);
    if (!source_.colors.empty()) solids.colors.push_back(source_.colors[vertex]);
    if (!source_.uvs[0].empty()) solids.uvs[0].push_back(source_.uvs[0][vertex]);
  }

  const MeshData& source_;
};

MeshData cloudOf(const MeshData& source, std::span<const uint32_t> points, const vec4& tint, Context& context) {
  CloudBuilder cloud(context, 1);
  for (const uint32_t point : points) {
    if (point >= source.positions.size()) fail("index {} of a point is out of range", point);
    const vec4 color = source.colors.empty() ? tint : source.colors[point];
    cloud.add(source.positions[point], {toSrgb(color.r), toSrgb(color.g), toSrgb(color.b)});
  }
  return cloud.finish();
}

}  // namespace

Wires Wires::allPoints(size_t count) {
  Wires wires;
  wires.points.resize(count);
  std::iota(wires.points.begin(), wires.points.end(), 0);
  return wires;
}

void Wires::addStrip(std::span<const uint32_t> strip) {
  for (size_t index = 1; index < strip.size(); ++index) lines.push_back({strip[index - 1], strip[index]});
}

void replaceWires(Context& context, const std::map<uint32_t, Wires>& wiresOfMesh) {
  if (wiresOfMesh.empty()) return;
  ModelData& model = context.model;
  // A line is about a pixel wide when the whole model fills a window.
  const double diagonal = boundsOf(model).diagonal(), size = diagonal > 0 ? diagonal : 1;
  const double lineRadius = size / 1000, pointRadius = size / 300;

  std::vector<double> scales(model.meshes.size(), 0);
  std::vector<uint32_t> materials(model.meshes.size());
  for (const ObjectData& object : model.objects) {
    for (const PartData& part : object.parts) {
      materials[part.mesh] = part.material;
      for (int axis = 0; axis < 3; ++axis)
        scales[part.mesh] = std::max(scales[part.mesh], glm::length(part.transform[axis]));
    }
  }
  for (const auto& [mesh, wires] : wiresOfMesh) {
    if (scales[mesh] < 1 / kMaxCoordinate) continue;
    if (wires.isCloud()) {
      model.meshes[mesh] =
          cloudOf(model.meshes[mesh], wires.points, model.materials[materials[mesh]].baseColor, context);
      continue;
    }
    Thickener thickener(model.meshes[mesh]);
    for (const auto& [from, to] : wires.lines) thickener.addLine(from, to, lineRadius / scales[mesh]);
    for (const uint32_t point : wires.points) thickener.addPoint(point, pointRadius / scales[mesh]);
    model.meshes[mesh] = std::move(thickener.solids);
  }
}

}  // namespace scancast::importing
