// Outlines, solids and transforms from which the museum is modelled.
#pragma once

#include <functional>
#include <numbers>

#include "core/scene/model_data.hpp"

namespace scancast::museum {

constexpr double kPi = std::numbers::pi, kTurn = 2 * kPi;

using Outline = std::vector<dvec2>;
/// An outline and its holes, each running either way.
using Figure = std::vector<Outline>;

dvec2 heading(double angle);
Outline rectangle(double left, double bottom, double right, double top);
Outline arc(const dvec2& centre, double radius, double from, double to, int segments);
/// A closed curve with a radius for each angle.
Outline polar(const dvec2& centre, int points, const std::function<double(double)>& radius);
Outline circle(const dvec2& centre, double radius, int points = 64);
/// A round-headed opening, from its bottom left corner over the top to its bottom right.
Outline arch(double centre, double width, double bottom, double top);
/// The piece of a ring between two angles.
Outline sector(const dvec2& centre, double inner, double outer, double from, double to);
void extend(Outline& outline, const Outline& more);

/// One polygon in the plane z = 0, facing +z. Texture coordinates are x and y.
MeshData sheet(const Figure& figure);
/// The figure, drawn out from z = 0 to `depth`. Each of its two faces is one polygon.
MeshData slab(const Figure& figure, double depth);
/// A smooth surface over the unit square. Its front is the side from which u runs right and v up.
MeshData surface(int columns, int rows, const std::function<dvec3(double u, double v)>& point);
/// Turns a profile of (radius, height), which runs upwards on the outside, about the y axis. Sharp bends stay sharp.
MeshData lathe(const Outline& profile, int segments = 32, double from = 0, double to = kTurn);
/// A tube about a curve from 0 to 1, which nowhere runs along `across`.
MeshData tube(int segments, double radius, const dvec3& across, const std::function<dvec3(double)>& curve);
MeshData ball(double radius, int segments = 24);

/// Turned by `degrees` about the y axis, then moved.
dmat4 at(const dvec3& position, double degrees = 0);
dmat4 turned(double degrees, const dvec3& axis);
dmat4 scaled(const dvec3& factors);
/// Lays a figure of (x, z) flat, with its depth going up from `height`.
dmat4 onPlan(double height);
/// Stands a figure of (z, y) across the x axis, with its depth going east from `x`.
dmat4 alongZ(double x);

}  // namespace scancast::museum
