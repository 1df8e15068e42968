#include "core/import/museum/sculptures.hpp"

#include <cmath>

#include "core/import/polyhedra.hpp"

namespace scancast::museum {

using enum Finish;

namespace {

PartData stand(Builder& builder, double radius, double height) {
  const Outline profile{{radius, 0},
                        {radius, 0.1 * radius},
                        {0.35 * radius, 0.3 * radius},
                        {0.15 * radius, 0.7 * radius},
                        {0.12 * radius, height}};
  return builder.part(lathe(profile, 24), Iron);
}

}  // namespace

Assembly trefoilKnot(Builder& builder) {
  const MeshData knot = tube(160, 0.19, {0, 0, 1}, [](double along) {
    const double t = kTurn * along;
    return 0.4 * dvec3(std::sin(t) + 2 * std::sin(2 * t), std::cos(t) - 2 * std::cos(2 * t), -1.1 * std::sin(3 * t));
  });
  return {stand(builder, 0.35, 0.3), builder.part(knot, Gold, at({0, 1.6, 0}))};
}

Assembly armillarySphere(Builder& builder) {
  const auto hoop = [&](double radius, double width, Finish finish) {
    const Outline profile{
        {radius, -width}, {radius, width}, {radius - 0.035, width}, {radius - 0.035, -width}, {radius, -width}};
    return builder.part(lathe(profile, 64), finish);
  };
  const PartData meridian = moved(hoop(1.2, 0.025, Gold), turned(90, {1, 0, 0})), tropic = hoop(1.1, 0.02, Gold);
  const Assembly heavens{meridian,
                         moved(meridian, turned(90, {0, 1, 0})),
                         hoop(1.21, 0.03, Gold),
                         moved(tropic, at({0, 0.48, 0})),
                         moved(tropic, at({0, -0.48, 0})),
                         moved(hoop(1.25, 0.11, Copper), turned(23.4, {1, 0, 0})),
                         builder.part(ball(0.3, 40), Blue),
                         builder.part(lathe({{0.02, -1.6}, {0.02, 1.55}, {0.07, 1.55}, {0, 1.85}}, 12), Gold)};
  Assembly parts{stand(builder, 0.5, 0.47), moved(hoop(1.4, 0.04, Iron), at({0, 1.85, 0}) * turned(90, {1, 0, 0}))};
  include(parts, heavens, at({0, 1.85, 0}) * turned(35, {0, 0, 1}) * turned(30, {0, 1, 0}));
  return parts;
}

Assembly moebiusBand(Builder& builder) {
  // An ellipse that makes half a turn on its way round.
  const MeshData band = surface(24, 96, [](double u, double v) {
    const dvec2 rim = heading(kTurn * u) * dvec2(0.2, 0.035), twist = heading(kPi * v),
                around = heading(kTurn * v - kPi / 2);
    const double radius = 0.5 + rim.x * twist.x - rim.y * twist.y;
    return dvec3(radius * around, -rim.x * twist.y - rim.y * twist.x);
  });
  return {stand(builder, 0.18, 0.2), builder.part(band, Copper, at({0, 0.85, 0}))};
}

Assembly mengerSponge(Builder& builder) {
  const auto twenty = [](const Assembly& whole) {
    Assembly parts;
    for (int cell = 0; cell < 27; ++cell) {
      const glm::ivec3 place(cell % 3 - 1, cell / 3 % 3 - 1, cell / 9 - 1);
      if (glm::dot(dvec3(place), dvec3(place)) >= 2) include(parts, whole, scaled(dvec3(1.0 / 3)) * translation(place));
    }
    return parts;
  };
  Assembly parts{stand(builder, 0.25, 0.25)};
  const dmat4 onCorner = at({0, 0.95, 0}) * turned(54.74, {-1, 0, 1}) * scaled(dvec3(0.95));
  include(parts, twenty(twenty({builder.box(dvec3(-0.5), dvec3(0.5), Red)})), onCorner);
  return parts;
}

Assembly twistedFlame(Builder& builder) {
  return {builder.part(surface(36, 40,
                               [](double u, double v) {
                                 const double swell = 0.08 * (1 - v) + 0.27 * std::sin(kPi * std::pow(v, 0.65));
                                 const dvec2 around =
                                     swell * (1 + 0.3 * std::cos(3 * kTurn * u)) * heading(kTurn * u + 6 * v);
                                 return dvec3(around.x, 1.7 * v, -around.y);
                               }),
                       Marble)};
}

Assembly nautilus(Builder& builder) {
  constexpr double kGrowth = 0.17, kChamber = kTurn / 14;
  // `across` is 1 on a whorl's outer wall and 0 on the wall of the whorl within.
  const auto wall = [](double from, double to, double across, int steps) {
    Outline points;
    for (int step = 0; step <= steps; ++step) {
      const double angle = from + (to - from) * step / steps;
      points.push_back(0.85 * std::exp(kGrowth * (angle - kTurn * (1 - across))) * heading(angle));
    }
    return points;
  };
  Figure shell{wall(-kTurn, 0, 1, 200)};
  for (int chamber = 0; chamber < 30; ++chamber) {
    const double end = -0.05 - kChamber * chamber, start = end - 0.82 * kChamber;
    shell.push_back(wall(start, end, 0.95, 8));
    extend(shell.back(), wall(end - 0.25, start - 0.25, 0.06, 8));
  }
  return {stand(builder, 0.2, 0.2), builder.part(slab(shell, 0.08), Gold, at({-0.14, 0.83, -0.04}))};
}

Assembly vase(Builder& builder, double belly, Finish glaze) {
  Outline profile{{0, 0}};
  for (int step = 0; step <= 28; ++step) {
    const double y = step / 28.0, offset = (y - belly) / 0.26;
    profile.emplace_back(0.07 + 0.19 * std::exp(-offset * offset) + 0.07 * std::pow(y, 14) + 0.05 * std::pow(1 - y, 14),
                         0.85 * y);
  }
  profile.emplace_back(0.04, 0.75);
  return {builder.part(lathe(profile), glaze)};
}

Assembly polyhedronOnStand(Builder& builder, std::initializer_list<dvec3> seeds, Finish finish) {
  return {stand(builder, 0.12, 0.3), builder.part(importing::symmetricPolyhedron(seeds), finish,
                                                  at({0, 0.44, 0}, 20) * turned(25, {1, 0, 0}) * scaled(dvec3(0.28)))};
}

Assembly mobile(Builder& builder) {
  const Outline leaf = polar(
      {0, -0.42}, 96, [](double angle) { return 0.45 + 0.06 * std::cos(3 * angle + 1) + 0.07 * std::cos(2 * angle); });
  const PartData wire = builder.part(lathe({{0.008, -1}, {0.008, 0}}, 6), Iron);
  const PartData arm = builder.part(tube(16, 0.012, {0, 0, 1},
                                         [](double along) {
                                           const double x = 2.4 * along - 1.6;
                                           return dvec3(x, -0.1 * x * x, 0);
                                         }),
                                    Iron);
  Assembly parts{moved(wire, scaled({1, 1.5, 1}))};
  dmat4 hook = at({0, -1.5, 0});
  for (const Finish paint : {Red, Blue, Yellow, Iron, Teal, Red}) {
    const Assembly tier{arm, builder.part(slab({leaf}, 0.015), paint, at({-1.6, -0.25, 0})),
                        moved(wire, at({0.8, -0.064, 0}) * scaled({1, 0.4, 1}))};
    include(parts, tier, hook);
    hook = hook * at({0.8, -0.46, 0}, 152) * scaled(dvec3(0.9));
  }
  parts.push_back(builder.part(ball(0.2), Yellow, hook));
  return parts;
}

}  // namespace scancast::museum
