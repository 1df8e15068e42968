#include "core/import/museum/furniture.hpp"

#include <cmath>

#include "core/import/materials.hpp"

namespace scancast::museum {

using enum Finish;

Assembly column(Builder& builder, double height, Finish shaft) {
  Outline base = arc({0.33, 0.23}, 0.07, -kPi / 2, kPi / 2, 6);
  extend(base, {{0.3, 0.3}, {0.3, 0.35}, {0.2, 0.38}});
  const Outline capital{{0.2, -0.5},   {0.27, -0.48}, {0.27, -0.43}, {0.24, -0.42},
                        {0.26, -0.32}, {0.31, -0.22}, {0.39, -0.14}};
  const MeshData fluted = surface(80, 2, [height](double u, double v) {
    const dvec2 around = (0.275 - 0.045 * v * v + 0.009 * std::cos(20 * kTurn * u)) * heading(kTurn * u + 0.02);
    return dvec3(around.x, 0.33 + (height - 0.8) * v, -around.y);
  });
  return {builder.box({-0.42, 0, -0.42}, {0.42, 0.16, 0.42}, Marble), builder.part(lathe(base, 24), Marble),
          builder.part(fluted, shaft), builder.part(lathe(capital, 24), Gold, at({0, height, 0})),
          builder.box({-0.42, height - 0.14, -0.42}, {0.42, height, 0.42}, Marble)};
}

Assembly bench(Builder& builder) {
  Outline seat = arc({0.75, 0}, 0.3, -kPi / 2, kPi / 2, 24);
  extend(seat, arc({-0.75, 0}, 0.3, kPi / 2, 3 * kPi / 2, 24));
  Outline support{{0.26, 0}, {0.22, 0.34}, {-0.22, 0.34}, {-0.26, 0}};
  extend(support, arch(0, 0.32, 0, 0.24));
  const PartData leg = builder.part(slab({support}, 0.08), Wood, alongZ(-0.04));
  return {builder.part(slab({seat}, 0.05), Wood, onPlan(0.34)),
          builder.part(slab({seat}, 0.07), Leather, scaled({0.98, 1, 0.94}) * onPlan(0.39)),
          moved(leg, at({-0.68, 0, 0})), moved(leg, at({0.68, 0, 0}))};
}

Assembly pottedPalm(Builder& builder) {
  const Outline pot{{0.24, 0},    {0.33, 0.2},  {0.38, 0.42}, {0.39, 0.56},
                    {0.43, 0.56}, {0.43, 0.64}, {0.36, 0.64}, {0.35, 0.55}};
  Assembly parts{builder.part(lathe(pot), Terracotta),
                 builder.part(sheet({circle({0, 0}, 0.36, 32)}), Soil, onPlan(0.57))};
  const PartData frond = builder.part(surface(2, 8,
                                              [](double u, double v) {
                                                const double out = u - 0.5;
                                                return dvec3(0.62 * out, 2.5 * v - 1.2 * v * v * v - 0.25 * out * out,
                                                             0.1 * v + 0.95 * v * v);
                                              }),
                                      Frond);
  for (int leaf = 0; leaf < 15; ++leaf) {
    parts.push_back(moved(frond, at({0, 0.55, 0}, 137.5 * leaf) * turned(1.9 * leaf - 10, {1, 0, 0}) *
                                     scaled(dvec3(1.25 - 0.04 * leaf))));
  }
  return parts;
}

Assembly tree(Builder& builder) {
  MeshData crown;
  for (uint32_t twig = 0; twig < 110; ++twig) {
    const int seed = static_cast<int>(twig);
    const double y = 1 - (twig + 0.5) / 55;
    const dvec2 around = std::sqrt(1 - y * y) * heading(2.39996 * twig);
    const dvec3 outward(around.x, y, around.y), centre = dvec3(0, 4.6, 0) + outward * (1.1 + 1.2 * chance(seed, 1));
    const dvec3 facing = glm::normalize(outward + dvec3(chance(seed, 2), chance(seed, 3), chance(seed, 4)) - 0.5);
    const dvec3 right = glm::normalize(glm::cross(facing, dvec3(0.1, 1, 0))), up = glm::cross(facing, right);
    for (const dvec2& corner : rectangle(0, 0, 1, 1)) {
      crown.positions.push_back(centre + 1.9 * ((corner.x - 0.5) * right + (corner.y - 0.5) * up));
      crown.uvs[0].emplace_back(corner);
    }
    crown.addFace(std::array{4 * twig, 4 * twig + 1, 4 * twig + 2, 4 * twig + 3});
  }
  return {builder.part(lathe({{0.34, -0.1}, {0.23, 0.4}, {0.18, 2.5}, {0.05, 5}}, 10), Soil),
          builder.part(crown, Twig)};
}

Assembly pedestal(Builder& builder, double radius, double height) {
  const Outline profile{{radius + 0.08, 0},
                        {radius + 0.08, 0.1},
                        {radius, 0.16},
                        {radius, height - 0.12},
                        {radius + 0.06, height - 0.06},
                        {radius + 0.06, height},
                        {0, height}};
  return {builder.part(lathe(profile, 48), Marble)};
}

Assembly glassCase(Builder& builder) {
  constexpr double kHalf = 0.42, kTop = kCaseShelf + 0.85, kBar = 0.012;
  const Outline outer = rectangle(-kHalf - kBar, -kHalf - kBar, kHalf + kBar, kHalf + kBar);
  const Outline inner = rectangle(kBar - kHalf, kBar - kHalf, kHalf - kBar, kHalf - kBar);
  Assembly parts{builder.box({-0.4, 0, -0.4}, {0.4, 0.1, 0.4}, Iron),
                 builder.box({-0.45, 0.1, -0.45}, {0.45, kCaseShelf - 0.03, 0.45}, Wood),
                 builder.box({-0.47, kCaseShelf - 0.03, -0.47}, {0.47, kCaseShelf, 0.47}, Plaster),
                 builder.part(slab({outer, inner}, 2 * kBar), Gold, onPlan(kTop)),
                 builder.part(sheet({inner}), Glass, onPlan(kTop + kBar))};
  const Assembly side{builder.part(sheet({rectangle(-kHalf, kCaseShelf, kHalf, kTop)}), Glass, at({0, 0, kHalf})),
                      builder.box({kHalf - kBar, kCaseShelf, kHalf - kBar}, {kHalf + kBar, kTop, kHalf + kBar}, Gold)};
  for (int quarter = 0; quarter < 4; ++quarter) include(parts, side, at({0, 0, 0}, 90 * quarter));
  return parts;
}

Assembly floorRose(Builder& builder, double radius) {
  const auto petals = [](double inner, double outer, double phase) {
    return polar({0, 0}, 768,
                 [=](double angle) { return outer - (outer - inner) * std::abs(std::sin(8 * angle + phase)); });
  };
  Figure band{circle({0, 0}, 1, 256), circle({0, 0}, 0.87, 256)};
  for (int dot = 0; dot < 48; ++dot) band.push_back(circle(0.935 * heading(kTurn * dot / 48), 0.03, 16));
  const auto layer = [&](const Figure& figure, Finish finish, int level) {
    return builder.part(sheet(figure), finish, scaled({radius, 1, radius}) * onPlan(0.003 * level));
  };
  return {layer({circle({0, 0}, 0.99, 256)}, Marble, 1), layer(band, Slate, 2),
          layer({petals(0.6, 0.85, 0)}, RedMarble, 2), layer({petals(0.5, 0.72, kPi / 2)}, GreenMarble, 3)};
}

Assembly pendantLamp(Builder& builder, double drop) {
  const Outline holder{{0.1, 0.16 - drop}, {0.07, 0.25 - drop}, {0.01, 0.3 - drop}, {0.01, -0.05}, {0.09, 0}};
  return {builder.part(lathe(holder, 10), Iron), builder.part(ball(0.2, 16), Lamp, at({0, -drop, 0}))};
}

Assembly balustrade(Builder& builder, const std::vector<dvec3>& path) {
  const Outline profile{{0.08, -0.1}, {0.03, 0.12}, {0.068, 0.28}, {0.035, 0.55}, {0.026, 0.78}, {0.055, 0.95}};
  const PartData baluster = builder.part(lathe(profile, 8), Marble);
  const int spans = static_cast<int>(path.size()) - 1;
  Assembly parts{builder.part(tube(spans, 0.065, {0, 1, 0},
                                   [&](double along) {
                                     const int span = glm::clamp(static_cast<int>(along * spans), 0, spans - 1);
                                     return glm::mix(path[span], path[span + 1], along * spans - span) +
                                            dvec3(0, 0.97, 0);
                                   }),
                              Wood)};
  for (const dvec3& foot : path) parts.push_back(moved(baluster, at(foot)));
  return parts;
}

void hangPicture(Builder& builder, Picture picture, double height, const dmat4& place) {
  const Painting painting = paintPicture(picture);
  const double x = height * painting.aspect / 2, y = height / 2, border = 0.05 + 0.035 * height;
  const auto edge = [&](double margin) { return rectangle(-x - margin, -y - margin, x + margin, y + margin); };
  MeshData cloth = sheet({edge(0)});
  for (vec2& uv : cloth.uvs[0]) uv = 0.5F + uv / vec2(2 * x, -2 * y);
  PartData canvas = builder.part(cloth, Plaster, at({0, 0, 0.03}));
  canvas.material = builder.model.materials.size();
  builder.model.materials.push_back(importing::coloredMaterial(0xFFFFFF));
  builder.model.materials.back().baseColorMap = {{.wrapU = Wrap::Clamp, .wrapV = Wrap::Clamp}, painting.texture};
  builder.place(painting.title,
                {canvas, builder.part(slab({edge(0.3 * border), edge(0)}, 0.06), Gold),
                 builder.part(slab({edge(0.65 * border), edge(0.3 * border)}, 0.045), Wood),
                 builder.part(slab({edge(border), edge(0.65 * border)}, 0.1), Gold)},
                place);
}

}  // namespace scancast::museum
