#include "core/visibility/cp3/convex_solid.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <optional>
#include <unordered_map>

#include "core/geometry/polygon.hpp"

namespace scancast {
namespace {

/// A mesh's faces as rings of vertices that are numbered by position, since clusters and creases repeat vertices.
class WeldedMesh {
 public:
  explicit WeldedMesh(const Mesh& mesh) : mesh_(mesh) {
    const dvec3 reach = glm::max(glm::abs(mesh.bounds.low), glm::abs(mesh.bounds.high));
    cellsPerUnit_ = 1e6 / std::max({reach.x, reach.y, reach.z, 1e-30});
    for (uint32_t number = 0; number < mesh.exactClusters; ++number) {
      for (uint32_t face = 0; face < mesh.clusters[number].faceCount; ++face) {
        addFace(mesh.clusters[number], face, number << kClusterFaceBits | face);
      }
    }
  }

  std::vector<vec3> positions;
  Rings<uint32_t> faces;
  std::vector<uint32_t> faceIds, facesWithHoles;

 private:
  void addFace(const Cluster& cluster, uint32_t face, uint32_t id) {
    const size_t first = faces.points.size();
    if (cluster.polygons) {
      const PolygonRecord& polygon = mesh_.polygons[cluster.firstFace + face];
      if (polygon.ringCount > 1) return facesWithHoles.push_back(id);
      for (uint32_t vertex = polygon.firstVertex; vertex < mesh_.ringEnds[polygon.firstRing]; ++vertex) add(vertex);
    } else {
      for (const uint32_t vertex : mesh_.basis(cluster, face)) add(vertex);
    }
    // Repeated corners go, and with them faces that have no area, as at the poles of a sphere.
    std::vector<uint32_t>& corners = faces.points;
    corners.erase(std::unique(corners.begin() + std::ptrdiff_t(first), corners.end()), corners.end());
    if (corners.back() == corners[first]) corners.pop_back();
    faces.closeRing();
    if (faces.ends.size() > faceIds.size()) faceIds.push_back(id);
  }

  void add(uint32_t vertex) {
    const vec3 position = mesh_.position(vertex);
    uint64_t cell = 0;
    for (int axis = 0; axis < 3; ++axis) cell = cell << 21 | (std::lround(position[axis] * cellsPerUnit_) + (1 << 20));
    const auto [place, added] = numbers_.try_emplace(cell, positions.size());
    if (added) positions.push_back(position);
    faces.points.push_back(place->second);
  }

  const Mesh& mesh_;
  double cellsPerUnit_;
  std::unordered_map<uint64_t, uint32_t> numbers_;
};

/// For each face, the first face of its connected component.
std::vector<uint32_t> findComponents(const Rings<uint32_t>& faces) {
  std::vector<std::pair<uint64_t, uint32_t>> sides;
  for (uint32_t face = 0; face < faces.ends.size(); ++face) {
    uint32_t from = faces.ring(face).back();
    for (const uint32_t to : faces.ring(face)) {
      sides.emplace_back(uint64_t{std::min(from, to)} << 32 | std::max(from, to), face);
      from = to;
    }
  }
  std::ranges::sort(sides);

  std::vector<uint32_t> parents(faces.ends.size());
  std::iota(parents.begin(), parents.end(), 0);
  const auto root = [&](uint32_t face) {
    while (parents[face] != face) face = parents[face] = parents[parents[face]];
    return face;
  };
  for (size_t first = 0, end = 0; first < sides.size(); first = end) {
    while (end < sides.size() && sides[end].first == sides[first].first) ++end;
    if (end - first != 2) continue;
    const uint32_t one = root(sides[first].second), other = root(sides[first + 1].second);
    parents[std::max(one, other)] = std::min(one, other);
  }
  for (uint32_t face = 0; face < parents.size(); ++face) parents[face] = root(face);
  return parents;
}

/// Makes a solid of a component, if it is one.
class SolidMaker {
 public:
  explicit SolidMaker(const WeldedMesh& mesh) : mesh_(mesh) {}

  std::optional<ConvexSolid> make(std::span<const uint32_t> faces) {
    if (faces.size() < 4 || faces.size() > ConvexSolid::kMostFaces || !gatherVertices(faces)) return {};
    for (const uint32_t face : faces) {
      if (!addFace(face)) return {};
    }
    if (!linkSpokes() || !isConvex()) return {};
    return std::move(solid_);
  }

 private:
  using Index = ConvexSolid::Index;

  /// A face's corner: the boundary comes from `previous` and goes on to `next`.
  struct Corner {
    Index vertex, next, previous, face;
  };

  /// False unless the counts are those of a closed surface without handles (Euler).
  bool gatherVertices(std::span<const uint32_t> faces) {
    for (const uint32_t face : faces) {
      numbers_.insert(numbers_.end(), mesh_.faces.ring(face).begin(), mesh_.faces.ring(face).end());
    }
    const size_t cornerCount = numbers_.size();
    std::ranges::sort(numbers_);
    numbers_.erase(std::unique(numbers_.begin(), numbers_.end()), numbers_.end());
    if (2 * (numbers_.size() + faces.size()) != cornerCount + 4 || numbers_.size() > 0xFFFF) return false;

    solid_.centre = dvec3(0);
    for (const uint32_t number : numbers_) {
      const dvec3 position = solid_.vertices.emplace_back(mesh_.positions[number]);
      solid_.bounds.add(position);
      solid_.centre += position / double(numbers_.size());
    }
    // Enough for the rounding of floats, and of files that print six digits.
    tolerance_ = 2e-5 * solid_.bounds.diagonal() + 2e-7 * glm::length(solid_.centre);
    return true;
  }

  dvec3 aboutCentre(Index vertex) const { return dvec3(solid_.vertices[vertex]) - solid_.centre; }

  /// Turns a face outwards. False if it is not convex, or if the centre lies in its plane.
  bool addFace(uint32_t face) {
    ring_.clear();
    points_.clear();
    for (const uint32_t number : mesh_.faces.ring(face)) {
      ring_.push_back(static_cast<Index>(std::ranges::lower_bound(numbers_, number) - numbers_.begin()));
      points_.push_back(aboutCentre(ring_.back()));
    }
    dvec3 normal = glm::normalize(areaVector(points_));
    if (glm::dot(normal, points_[0]) < 0) {
      normal = -normal;
      std::ranges::reverse(ring_);
      solid_.frontsOutside = false;
    }
    const double height = glm::dot(normal, points_[0]);
    if (!(height > tolerance_)) return false;

    Index previous = ring_.back();
    for (size_t index = 0; index < ring_.size(); previous = ring_[index++]) {
      const Index vertex = ring_[index], next = ring_[(index + 1) % ring_.size()];
      const dvec3 before = aboutCentre(vertex) - aboutCentre(previous), after = aboutCentre(next) - aboutCentre(vertex);
      if (glm::dot(glm::cross(before, after), normal) < -tolerance_ * glm::length(before + after)) return false;
      corners_.push_back({vertex, next, previous, static_cast<Index>(solid_.planes.size())});
    }
    solid_.planes.emplace_back(normal, -height);
    solid_.faceIds.push_back(mesh_.faceIds[face]);
    return true;
  }

  /// Goes round each vertex, from face to face. False unless that meets all its corners and comes back.
  bool linkSpokes() {
    std::ranges::sort(corners_, {}, [](const Corner& corner) { return std::pair(corner.vertex, corner.next); });
    for (auto first = corners_.begin(), end = first; first != corners_.end(); first = end) {
      while (end != corners_.end() && end->vertex == first->vertex) ++end;
      solid_.firstSpokes.push_back(static_cast<uint32_t>(solid_.spokes.size()));
      auto corner = first;
      for (auto left = end - first; left > 0; --left) {
        const auto following = std::ranges::lower_bound(first, end, corner->previous, {}, &Corner::next);
        if (following == end || following->next != corner->previous || (following == first) != (left == 1))
          return false;
        solid_.spokes.push_back({following->next, corner->face, following->face});
        if (corner->vertex < following->next) {
          solid_.edges.push_back({corner->vertex, following->next, {corner->face, following->face}});
        }
        corner = following;
      }
    }
    solid_.firstSpokes.push_back(static_cast<uint32_t>(solid_.spokes.size()));
    return true;
  }

  /// A surface that is convex at each edge is convex if it goes round its centre once. Some vertices from all over
  /// it are tested for that.
  bool isConvex() const {
    const auto inside = [this](Index vertex, Index face) {
      return planeSide(dvec4(solid_.planes[face]), aboutCentre(vertex)) <= tolerance_;
    };
    const size_t vertexCount = solid_.vertices.size();
    for (size_t vertex = 0; vertex < vertexCount; ++vertex) {
      const std::span<const ConvexSolid::Spoke> spokes = solid_.spokesOf(static_cast<Index>(vertex));
      const ConvexSolid::Spoke* before = &spokes.back();
      for (const ConvexSolid::Spoke& spoke : spokes) {
        if (!inside(before->to, spoke.faceAfter) || !inside(spoke.to, before->faceBefore)) return false;
        before = &spoke;
      }
    }
    for (size_t vertex = 0; vertex < vertexCount; vertex += 1 + vertexCount / 64) {
      for (size_t face = 0; face < solid_.planes.size(); ++face) {
        if (!inside(static_cast<Index>(vertex), static_cast<Index>(face))) return false;
      }
    }
    return true;
  }

  const WeldedMesh& mesh_;
  ConvexSolid solid_;
  double tolerance_ = 0;
  std::vector<uint32_t> numbers_;  ///< The mesh's number for each vertex, rising.
  std::vector<Corner> corners_;
  std::vector<Index> ring_;
  std::vector<dvec3> points_;
};

}  // namespace

MeshSolids findConvexSolids(const Mesh& mesh) {
  const WeldedMesh welded(mesh);
  const std::vector<uint32_t> components = findComponents(welded.faces);
  std::vector<uint32_t> faces(components.size());
  std::iota(faces.begin(), faces.end(), 0);
  std::ranges::stable_sort(faces, {}, [&](uint32_t face) { return components[face]; });

  MeshSolids found{{}, welded.facesWithHoles};
  for (auto first = faces.begin(), end = first; first != faces.end(); first = end) {
    while (end != faces.end() && components[*end] == components[*first]) ++end;
    if (std::optional<ConvexSolid> solid = SolidMaker(welded).make({first, end})) {
      found.solids.push_back(std::move(*solid));
    } else {
      for (const uint32_t face : std::span(first, end)) found.otherFaces.push_back(welded.faceIds[face]);
    }
  }
  return found;
}

}  // namespace scancast
