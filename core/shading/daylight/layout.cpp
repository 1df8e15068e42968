#include "core/shading/daylight/layout.hpp"

#include <cmath>
#include <numbers>

#include "core/geometry/compass.hpp"
#include "core/shading/lighting/light_estimate.hpp"
#include "core/shading/view_space.hpp"

namespace scancast {
namespace {

/// Cells beyond the focus. The fraction keeps nodes off surfaces that lie at round numbers.
constexpr float kMarginCells = 4.57F;

using Triangle = std::array<vec3, 3>;

/// The turn about y that puts the largest area of walls across the axes.
dmat3 alongWalls(const Surfaces& surfaces, const Box& focus) {
  std::array<dvec2, 90> byDegree{};  // Sums of area times the unit vector at four times the angle.
  const double largest = focus.diagonal() * focus.diagonal() / 50;
  for (size_t index = 0; index < surfaces.triangles.size(); ++index) {
    const auto [a, b, c] = surfaces.corners(index);
    const dvec3 area = glm::cross(b - a, c - a);
    const double upright = std::hypot(area.x, area.z), angle = 4 * std::atan2(area.z, area.x);
    if (!(upright > 8 * std::abs(area.y))) continue;
    byDegree[(std::lround(angle * 45 / std::numbers::pi) + 360) % 90] +=
        std::min(upright, largest) * dvec2(std::cos(angle), std::sin(angle));
  }
  const dvec2 most = *std::ranges::max_element(byDegree, {}, [](const dvec2& sum) { return glm::length(sum); });
  const double angle = std::atan2(most.y, most.x) / 4, cosine = std::cos(angle), sine = std::sin(angle);
  return {cosine, 0, -sine, 0, 1, 0, sine, 0, cosine};
}

/// The bounds of the vertices that lie in the focus, which fit a turned building better than its corners would.
Box turnedFocus(const Surfaces& surfaces, const Box& focus, const dmat3& turn) {
  Box box;
  for (const vec3& vertex : surfaces.vertices) {
    if (glm::distance(glm::clamp(dvec3(vertex), focus.low, focus.high), dvec3(vertex)) < 0.5)
      box.add(turn * dvec3(vertex));
  }
  return box.diagonal() > 0 ? box : focus.transformed(dmat4(turn));
}

/// Marks the nodes of each cell in which a surface looks for its light.
class NodeMarks {
 public:
  explicit NodeMarks(const ivec3& size) : lattice_{size}, marks_(static_cast<size_t>(size.x) * size.y * size.z) {}

  void add(const Surfaces& surfaces, float scale, const vec3& offset) {
    for (size_t index = 0; index < surfaces.triangles.size(); ++index) {
      Triangle triangle = surfaces.corners(index);
      for (vec3& corner : triangle) corner = corner * scale + offset;
      const vec3 across = glm::cross(triangle[1] - triangle[0], triangle[2] - triangle[0]);
      if (glm::length(across) > 0) addTriangle(triangle, glm::normalize(across) * Probe::kCellLift);
    }
    spread(1);
  }
  /// Marks the next node along each axis, upwards or downwards.
  void spread(int way) {
    const auto count = static_cast<ptrdiff_t>(marks_.size());
    for (const ptrdiff_t stride : {1, lattice_.size.x, lattice_.size.x * lattice_.size.y}) {
      for (ptrdiff_t node = count - 1; way > 0 && node >= stride; --node) marks_[node] |= marks_[node - stride];
      for (ptrdiff_t node = 0; way < 0 && node + stride < count; ++node) marks_[node] |= marks_[node + stride];
    }
  }
  size_t count() const { return std::ranges::count(marks_, 1); }

  Lattice number() && {
    constexpr int kBrick = 4;
    const ivec3 size = lattice_.size, bricks = (size + kBrick - 1) / kBrick;
    for (int brick = 0; brick < bricks.x * bricks.y * bricks.z; ++brick) {
      const ivec3 first = ivec3(brick / bricks.y % bricks.x, brick % bricks.y, brick / bricks.x / bricks.y) * kBrick;
      for (int index = 0; index < kBrick * kBrick * kBrick; ++index) {
        const ivec3 place = first + cellCorner(index >> 3) * 2 + cellCorner(index & 7);
        if (glm::all(glm::lessThan(place, size)) && marks_[lattice_.node(place)]) {
          lattice_.nodeOfProbe.push_back(lattice_.node(place));
        }
      }
    }
    shareProbes();
    return std::move(lattice_);
  }

 private:
  void addTriangle(Triangle corners, const vec3& lift) {
    const vec3 low = glm::min(corners[0], glm::min(corners[1], corners[2]));
    const vec3 high = glm::max(corners[0], glm::max(corners[1], corners[2]));
    if (glm::any(glm::lessThan(high, vec3(0))) || glm::any(glm::greaterThan(low, vec3(lattice_.size)))) return;
    if (glm::all(glm::lessThan(high - low, vec3(0.8F)))) {
      for (const vec3& corner : corners) {
        for (const vec3& point : {corner + lift, corner - lift}) {
          if (lattice_.holds(point)) marks_[lattice_.node(ivec3(point))] = 1;
        }
      }
      return;
    }
    const auto length = [&](int from) { return glm::distance(corners[from], corners[(from + 1) % 3]); };
    const int longest = length(0) >= std::max(length(1), length(2)) ? 0 : length(1) >= length(2) ? 1 : 2;
    std::rotate(corners.begin(), corners.begin() + longest, corners.end());
    const vec3 middle = (corners[0] + corners[1]) * 0.5F;
    if (middle == corners[0] || middle == corners[1]) return;
    addTriangle({corners[0], middle, corners[2]}, lift);
    addTriangle({middle, corners[1], corners[2]}, lift);
  }

  /// Goes outwards from all probes at once. Walls have probes on both sides, so none is shared through one.
  void shareProbes() {
    lattice_.probeOfNode.assign(marks_.size(), 0);
    std::vector<uint32_t> queue = lattice_.nodeOfProbe;
    for (uint32_t probe = 0; probe < queue.size(); ++probe) lattice_.probeOfNode[queue[probe]] = probe;
    const ivec3 size = lattice_.size, strides(1, size.x, size.x * size.y);
    for (size_t next = 0; next < queue.size(); ++next) {
      const auto node = static_cast<int>(queue[next]);
      for (int side = 0; side < 6; ++side) {
        const int axis = side / 2, way = side % 2 ? -1 : 1, place = node / strides[axis] % size[axis] + way;
        const int neighbour = node + way * strides[axis];
        if (place < 0 || place >= size[axis] || std::exchange(marks_[neighbour], 1)) continue;
        lattice_.probeOfNode[neighbour] = lattice_.probeOfNode[node];
        queue.push_back(neighbour);
      }
    }
  }

  Lattice lattice_;
  std::vector<uint8_t> marks_;
};

/// Rooms need probes at about a third of a metre. Other models are seen from outside, where light varies less.
double wantedCell(const Scene& model) {
  const double room = lightEstimateOf(model).roomHeight, diagonal = focusOf(model).diagonal();
  return room > 0 ? std::max(std::min(room, 3.2 * lightEstimateOf(model).metre) / 10, diagonal / 2000) : diagonal / 40;
}

/// The time that daylight may take grows with the model, as the time to import it does.
size_t mostProbes(const Scene& model, size_t faces) {
  if (lightEstimateOf(model).roomHeight == 0) return std::clamp<size_t>(faces / 4, 1500, 10'000);
  return std::min(std::max(std::min<size_t>(3000 + 2 * faces, 28'000), faces / 7), Layout::kMostProbes);
}

}  // namespace

Layout layOutProbes(const Scene& model, Surfaces& surfaces) {
  uint64_t faces = 0;
  for (const Instance& instance : model.layers()[0].group->instances()) faces += instance.mesh->faceCount;
  if (faces > Surfaces::kMostFaces) return {};
  const dvec3 up = glm::normalize(model.environment().up);
  const auto most = static_cast<double>(mostProbes(model, faces));
  const dvec3 extent = focusOf(model).size();
  const double cell = std::max(wantedCell(model), std::cbrt(extent.x * extent.y * extent.z / (4 * most)));
  Layout layout{glm::transpose(dmat3(compass(up, 90), up, compass(up, 0))), focusOf(model).centre(), cell};
  surfaces = collectSurfaces(model, layout.fromWorld(), Layout::kGrain);
  if (surfaces.triangles.empty()) return {};

  const Box focus = focusOf(model).transformed(layout.fromWorld());
  const dmat3 turn = alongWalls(surfaces, focus);
  const Box box = turnedFocus(surfaces, focus, turn);
  for (vec3& vertex : surfaces.vertices) vertex = turn * dvec3(vertex) - box.low;
  layout.turn = turn * layout.turn;

  // Widen the cells until the probes are few enough.
  double widening = 1;
  while (layout.fine.probeCount() == 0) {
    const dvec3 size = glm::ceil((box.size() / widening + 2.0 * kMarginCells) / 2.0) * 2.0 + 1.0;
    double excess = std::cbrt(size.x * size.y * size.z / Layout::kMostNodes);
    if (excess <= 1) {
      NodeMarks marks{ivec3(size)};
      marks.add(surfaces, static_cast<float>(1 / widening), vec3(kMarginCells));
      if (marks.count() == 0) return {};
      excess = std::sqrt(static_cast<double>(marks.count()) / most);
      if (excess <= 1) layout.fine = std::move(marks).number();
    }
    if (excess > 1) widening *= 1.02 * std::pow(excess, 0.9);
  }
  for (vec3& vertex : surfaces.vertices) vertex = vertex / static_cast<float>(widening) + kMarginCells;
  layout.origin += glm::transpose(layout.turn) * (box.low - kMarginCells * widening) * layout.cell;
  layout.cell *= widening;

  // Coarse probes also stand a cell further from surfaces, where eyes are.
  NodeMarks marks(layout.fine.size / 2 + 1);
  marks.add(surfaces, 1 / Layout::kCoarseCell, vec3(0));
  if (lightEstimateOf(model).roomHeight > 0) marks.spread(1);
  layout.coarse = std::move(marks).number();
  return layout.coarse.probeCount() > 0 ? std::move(layout) : Layout();
}

}  // namespace scancast
