#include "core/scene/prepare/solids.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

namespace scancast {
namespace {

/// Calls `visit(face, from, to)` for each edge. Triangles are numbered first, then polygons.
template <class Visit>
void forEachEdge(const Faces& faces, const std::vector<uint32_t>& point, Visit visit) {
  uint32_t face = 0;
  const auto visitRing = [&](std::span<const uint32_t> ring) {
    uint32_t from = point[ring.back()];
    for (const uint32_t vertex : ring) visit(face, std::exchange(from, point[vertex]), point[vertex]);
  };
  for (; face < faces.triangles.size(); ++face) visitRing(faces.triangles[face].corners);
  for (const FlatPolygon& polygon : faces.polygons) {
    uint32_t start = 0;
    for (const uint32_t end : polygon.ringEnds) {
      visitRing(std::span(polygon.corners).subspan(start, end - start));
      start = end;
    }
    ++face;
  }
}

/// The edges that leave each point, ordered by where they go.
class EdgeIndex {
 public:
  EdgeIndex(const Faces& faces, const std::vector<uint32_t>& point) : starts_(point.size() + 1) {
    forEachEdge(faces, point, [&](uint32_t, uint32_t from, uint32_t) { ++starts_[from]; });
    std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
    edges_.resize(starts_.back());
    forEachEdge(faces, point, [&](uint32_t face, uint32_t from, uint32_t to) { edges_[--starts_[from]] = {to, face}; });
    for (size_t from = 0; from < point.size(); ++from) {
      std::ranges::sort(edges_.begin() + starts_[from], edges_.begin() + starts_[from + 1], {}, &Edge::to);
    }
  }

  /// The face with this edge, if exactly one has it.
  const uint32_t* onlyFace(uint32_t from, uint32_t to) const {
    const auto end = edges_.begin() + starts_[from + 1];
    const auto edge = std::ranges::lower_bound(edges_.begin() + starts_[from], end, to, {}, &Edge::to);
    return edge != end && edge->to == to && (edge + 1 == end || edge[1].to != to) ? &edge->face : nullptr;
  }

 private:
  struct Edge {
    uint32_t to, face;
  };

  std::vector<uint32_t> starts_;
  std::vector<Edge> edges_;
};

/// For each face, the first face of its shell. Shells that only touch along an edge or at a point stay apart.
std::vector<uint32_t> findShells(const Faces& faces, const std::vector<uint32_t>& point) {
  std::vector<uint32_t> shell(faces.triangles.size() + faces.polygons.size());
  std::iota(shell.begin(), shell.end(), 0);
  const auto root = [&](uint32_t face) {
    while (shell[face] != face) face = shell[face] = shell[shell[face]];
    return face;
  };
  const EdgeIndex edges(faces, point);
  forEachEdge(faces, point, [&](uint32_t face, uint32_t from, uint32_t to) {
    const uint32_t* const other = from < to ? edges.onlyFace(to, from) : nullptr;
    if (!other || !edges.onlyFace(from, to)) return;
    const uint32_t a = root(face), b = root(*other);
    shell[std::max(a, b)] = std::min(a, b);
  });
  for (uint32_t& first : shell) first = shell[first];
  return shell;
}

uint64_t edgeHash(uint32_t from, uint32_t to) {
  uint64_t bits = uint64_t{from} << 32 | to;
  for (int round = 0; round < 2; ++round) bits = (bits ^ bits >> 31) * 0x9e3779b97f4a7c15;
  return bits ^ bits >> 29;
}

}  // namespace

void markSolids(const MeshData& data, Faces& faces) {
  const std::vector<uint32_t> point = firstEqualVertices(data, false);
  const std::vector<uint32_t> shell = findShells(faces, point);
  // In a closed shell each edge is run once each way, so the hashes cancel.
  std::vector<uint64_t> openness(shell.size());
  std::vector<double> volume(shell.size());
  uint32_t lastFace = ~0U;
  dvec3 apex(0);
  forEachEdge(faces, point, [&](uint32_t face, uint32_t from, uint32_t to) {
    const dvec3 a = data.positions[from] - data.positions[0], b = data.positions[to] - data.positions[0];
    if (std::exchange(lastFace, face) != face) apex = a;
    openness[shell[face]] += edgeHash(from, to) - edgeHash(to, from);
    volume[shell[face]] += glm::dot(apex, glm::cross(a - apex, b - apex));
  });
  auto next = shell.begin();
  const auto mark = [&](auto& face) {
    const uint32_t first = *next++;
    face.solid = openness[first] == 0 && volume[first] > 0;
  };
  std::ranges::for_each(faces.triangles, mark);
  std::ranges::for_each(faces.polygons, mark);
}

}  // namespace scancast
