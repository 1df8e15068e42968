#include "core/import/museum/forms.hpp"

#include <algorithm>
#include <glm/ext/matrix_transform.hpp>
#include <numeric>

namespace scancast::museum {
namespace {

/// The outline counter-clockwise and the holes clockwise.
Figure oriented(Figure figure) {
  for (Outline& ring : figure) {
    double area = 0;
    for (dvec2 from = ring.back(); const dvec2& to : ring) {
      area += from.x * to.y - from.y * to.x;
      from = to;
    }
    if ((area > 0) != (&ring == figure.data())) std::ranges::reverse(ring);
  }
  return figure;
}

void addCap(MeshData& mesh, const Figure& figure, double z, bool facesBack) {
  for (const Outline& ring : figure) {
    std::vector<uint32_t> indices(ring.size());
    std::iota(indices.begin(), indices.end(), mesh.positions.size());
    if (facesBack) std::ranges::reverse(indices);
    for (const dvec2& point : ring) {
      mesh.positions.emplace_back(point, z);
      mesh.uvs[0].emplace_back(point);
    }
    &ring == figure.data() ? mesh.addFace(indices) : mesh.addHole(indices);
  }
}

void addRim(MeshData& mesh, const Outline& ring, double depth) {
  double run = 0;
  for (dvec2 from = ring.back(); const dvec2& to : ring) {
    const auto first = static_cast<uint32_t>(mesh.positions.size());
    const double start = run;
    run += glm::distance(from, to);
    mesh.positions.insert(mesh.positions.end(), {{from, 0}, {to, 0}, {to, depth}, {from, depth}});
    mesh.uvs[0].insert(mesh.uvs[0].end(), {{start, 0}, {run, 0}, {run, depth}, {start, depth}});
    mesh.addFace(std::array{first, first + 1, first + 2, first + 3});
    from = to;
  }
}

/// Joins the last two rows of vertices, of `columns` + 1 each.
void stitchRows(MeshData& mesh, uint32_t columns) {
  const uint32_t upper = mesh.positions.size() - columns - 1, lower = upper - columns - 1;
  for (uint32_t column = 0; column < columns; ++column) {
    const uint32_t below = lower + column, above = upper + column;
    mesh.triangles.insert(mesh.triangles.end(), {below, below + 1, above + 1, below, above + 1, above});
  }
}

}  // namespace

dvec2 heading(double angle) {
  return {std::cos(angle), std::sin(angle)};
}

Outline rectangle(double left, double bottom, double right, double top) {
  return {{left, bottom}, {right, bottom}, {right, top}, {left, top}};
}

Outline arc(const dvec2& centre, double radius, double from, double to, int segments) {
  Outline points;
  for (int step = 0; step <= segments; ++step)
    points.push_back(centre + radius * heading(from + (to - from) * step / segments));
  return points;
}

Outline polar(const dvec2& centre, int points, const std::function<double(double)>& radius) {
  Outline outline;
  for (int step = 0; step < points; ++step) {
    const double angle = kTurn * step / points;
    outline.push_back(centre + radius(angle) * heading(angle));
  }
  return outline;
}

Outline circle(const dvec2& centre, double radius, int points) {
  return polar(centre, points, [radius](double) { return radius; });
}

Outline arch(double centre, double width, double bottom, double top) {
  Outline outline{{centre - width / 2, bottom}};
  extend(outline, arc({centre, top - width / 2}, width / 2, kPi, 0, 32));
  outline.emplace_back(centre + width / 2, bottom);
  return outline;
}

Outline sector(const dvec2& centre, double inner, double outer, double from, double to) {
  const int segments = 2 + static_cast<int>(12 * std::abs(to - from));
  Outline outline = arc(centre, outer, from, to, segments);
  extend(outline, arc(centre, inner, to, from, segments));
  return outline;
}

void extend(Outline& outline, const Outline& more) {
  outline.insert(outline.end(), more.begin(), more.end());
}

MeshData sheet(const Figure& figure) {
  MeshData mesh;
  addCap(mesh, oriented(figure), 0, false);
  return mesh;
}

MeshData slab(const Figure& figure, double depth) {
  const Figure rings = oriented(figure);
  MeshData mesh;
  addCap(mesh, rings, 0, true);
  addCap(mesh, rings, depth, false);
  for (const Outline& ring : rings) addRim(mesh, ring, depth);
  return mesh;
}

MeshData surface(int columns, int rows, const std::function<dvec3(double, double)>& point) {
  constexpr double kStep = 1e-4;
  MeshData mesh;
  for (int row = 0; row <= rows; ++row) {
    for (int column = 0; column <= columns; ++column) {
      const double u = 1.0 * column / columns, v = 1.0 * row / rows;
      // Just inside the square, so that a pole has a normal too.
      const double inside = std::clamp(v, 2 * kStep, 1 - 2 * kStep);
      const dvec3 right = point(u + kStep, inside) - point(u - kStep, inside);
      const dvec3 up = point(u, inside + kStep) - point(u, inside - kStep);
      mesh.positions.push_back(point(u, v));
      mesh.normals.emplace_back(glm::normalize(glm::cross(right, up)));
      mesh.uvs[0].emplace_back(u, 1 - v);
    }
    if (row > 0) stitchRows(mesh, columns);
  }
  return mesh;
}

MeshData lathe(const Outline& profile, int segments, double from, double to) {
  constexpr double kSmoothCosine = 0.8;
  MeshData mesh;
  const auto addRow = [&](const dvec2& point, const dvec2& tangent) {
    for (const dvec2& around : arc({0, 0}, 1, from, to, segments)) {
      mesh.positions.emplace_back(point.x * around.x, point.y, -point.x * around.y);
      mesh.normals.emplace_back(tangent.y * around.x, -tangent.x, -tangent.y * around.y);
      mesh.uvs[0].emplace_back(point.x * around.x + point.y * around.y, point.x * around.y + point.y);
    }
  };
  const auto direction = [&](size_t start) { return glm::normalize(profile[start + 1] - profile[start]); };
  addRow(profile[0], direction(0));
  for (size_t index = 1; index < profile.size(); ++index) {
    const dvec2 before = direction(index - 1), after = index + 1 < profile.size() ? direction(index) : before;
    const bool smooth = glm::dot(before, after) > kSmoothCosine;
    addRow(profile[index], smooth ? glm::normalize(before + after) : before);
    stitchRows(mesh, segments);
    if (!smooth) addRow(profile[index], after);
  }
  return mesh;
}

MeshData tube(int segments, double radius, const dvec3& across, const std::function<dvec3(double)>& curve) {
  return surface(radius > 0.1 ? 20 : 8, segments, [&](double u, double v) {
    const dvec3 along = glm::normalize(curve(v + 1e-3) - curve(v - 1e-3));
    const dvec3 side = glm::normalize(glm::cross(along, across));
    const dvec2 offset = radius * heading(kTurn * u);
    return curve(v) + offset.x * side + offset.y * glm::cross(along, side);
  });
}

MeshData ball(double radius, int segments) {
  return lathe(arc({0, 0}, radius, -kPi / 2, kPi / 2, segments / 2), segments);
}

dmat4 at(const dvec3& position, double degrees) {
  return translation(position) * turned(degrees, {0, 1, 0});
}

dmat4 turned(double degrees, const dvec3& axis) {
  return glm::rotate(dmat4(1), glm::radians(degrees), axis);
}

dmat4 scaled(const dvec3& factors) {
  return glm::scale(dmat4(1), factors);
}

dmat4 onPlan(double height) {
  return {{1, 0, 0, 0}, {0, 0, 1, 0}, {0, 1, 0, 0}, {0, height, 0, 1}};
}

dmat4 alongZ(double x) {
  return {{0, 0, 1, 0}, {0, 1, 0, 0}, {1, 0, 0, 0}, {x, 0, 0, 1}};
}

}  // namespace scancast::museum
