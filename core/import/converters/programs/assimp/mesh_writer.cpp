#include "core/import/converters/programs/assimp/mesh_writer.hpp"

#include <algorithm>

#include "core/import/converters/programs/records.hpp"
#include "core/import/limits.hpp"

namespace scancast::importing {
namespace {

using Ring = std::span<const uint32_t>;

MeshData verticesOf(const aiMesh& source) {
  MeshData mesh;
  for (unsigned vertex = 0; vertex < source.mNumVertices; ++vertex) {
    const aiVector3D& position = source.mVertices[vertex];
    mesh.positions.emplace_back(position.x, position.y, position.z);
    if (const aiVector3D* normals = source.mNormals)
      mesh.normals.emplace_back(normals[vertex].x, normals[vertex].y, normals[vertex].z);
    for (size_t set = 0; set < 2; ++set) {
      if (const aiVector3D* uvs = source.mTextureCoords[set]) mesh.uvs[set].emplace_back(uvs[vertex].x, uvs[vertex].y);
    }
    if (const aiColor4D* colors = source.mColors[0])
      mesh.colors.emplace_back(colors[vertex].r, colors[vertex].g, colors[vertex].b, 1);
  }
  return mesh;
}

/// Splits corners that return to their start, again and again, into rings. Other corners are one ring.
std::vector<Ring> ringsOf(Ring corners, const MeshData& mesh) {
  std::vector<Ring> rings;
  for (Ring rest = corners; !rest.empty();) {
    if (rest.size() < 4) return {corners};
    const auto closing = std::find_if(rest.begin() + 3, rest.end(), [&](uint32_t vertex) {
      return mesh.positions[vertex] == mesh.positions[rest[0]];
    });
    if (closing == rest.end()) return {corners};
    rings.emplace_back(rest.begin(), closing);
    rest = {closing + 1, rest.end()};
  }
  return rings;
}

}  // namespace

uint32_t writeMesh(const aiMesh& source) {
  MeshData mesh = verticesOf(source);
  std::vector<uint32_t> lines, points;
  for (const aiFace& face : std::span(source.mFaces, source.mNumFaces)) {
    const Ring corners(face.mIndices, face.mNumIndices);
    for (const uint32_t vertex : corners) {
      if (vertex >= mesh.positions.size()) fail("index {} is out of range", vertex);
    }
    if (corners.size() == 1) points.push_back(corners[0]);
    if (corners.size() == 2) lines.insert(lines.end(), corners.begin(), corners.end());
    if (corners.size() < 3) continue;
    const std::vector<Ring> rings = ringsOf(corners, mesh);
    mesh.addFace(rings[0]);
    for (const Ring hole : std::span(rings).subspan(1)) mesh.addHole(hole);
  }
  return sendMesh(mesh, lines, points);
}

}  // namespace scancast::importing
