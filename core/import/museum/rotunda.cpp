// The domed room south of the hall.

#include <cmath>

#include "core/import/museum/furniture.hpp"
#include "core/import/museum/rooms.hpp"
#include "core/import/museum/sculptures.hpp"

namespace scancast::museum {

using enum Finish;

namespace {

constexpr double kDrumRadius = 6, kDrumHeight = 4.6, kPassage = 0.9, kOculus = 1.2;  // The last is an angle.

/// The drum opens to the north, into a short passage.
Assembly drum(Builder& builder) {
  const double gap = std::asin((kDoorWidth / 2 + 0.45) / kDrumRadius), from = kPi / 2 + gap, to = kPi / 2 - gap + kTurn;
  const double outer = kDrumRadius + kWall, half = kDoorWidth / 2 + 0.6;
  const Outline cornice{{outer + 0.2, 0},          {outer + 0.2, 0.6},         {kDrumRadius - 0.9, 0.6},
                        {kDrumRadius - 0.9, 0.45}, {kDrumRadius - 0.75, 0.35}, {kDrumRadius - 0.75, 0},
                        {outer + 0.2, 0}};
  const Outline passage = wallWithDoors(-half, half, kDrumHeight, {0});
  return {builder.part(lathe({{kDrumRadius, kDrumHeight}, {kDrumRadius, 0}}, 96, from, to), BlueWall),
          builder.part(lathe({{kDrumRadius, 0.5}, {kDrumRadius - 0.05, 0.5}, {kDrumRadius - 0.05, 0}}, 96, from, to),
                       Plaster),
          builder.part(lathe({{outer, 0}, {outer, kDrumHeight}}, 96, from, to), Plaster),
          builder.part(lathe(cornice, 96), Plaster, at({0, kDrumHeight, 0})),
          builder.part(slab({passage}, kPassage + 0.4), Stone, at({0, 0, -kDrumRadius - kPassage}))};
}

Assembly dome(Builder& builder) {
  constexpr double kRadius = kDrumRadius - 0.6;
  Outline shell = arc({0, 0}, kRadius + 0.3, 0, kOculus, 16);
  Assembly parts{builder.part(lathe(shell, 96), GreenMarble)};
  shell = {shell.back()};
  extend(shell, arc({0, 0}, kRadius, kOculus, 0, 16));
  parts.push_back(builder.part(lathe(shell, 96), Plaster));
  const PartData rib = builder.part(slab({sector({0, 0}, kRadius - 0.2, kRadius + 0.05, 0, kOculus - 0.01)}, 0.2),
                                    Stone, at({0, 0, -0.1}));
  for (int index = 0; index < 24; ++index) parts.push_back(moved(rib, at({0, 0, 0}, 15 * index)));
  for (const double angle : {0.25, 0.5, 0.73, 0.95, kOculus - 0.02}) {
    Outline ring = sector({0, 0}, kRadius - 0.17, kRadius + 0.05, angle - 0.018, angle + 0.018);
    ring.push_back(ring.front());
    parts.push_back(builder.part(lathe(ring, 72), angle > 1 ? Gold : Stone));
  }
  return parts;
}

}  // namespace

void buildRotunda(Builder& builder) {
  const dmat4 centre = at({kAxis, 0, kHallHalfLength + kWall + kPassage + kDrumRadius});
  Outline floor = arc({0, 0}, kDrumRadius + kWall, 0.3 - kPi / 2, 1.5 * kPi - 0.3, 128);
  extend(floor, {{-1.8, -kDrumRadius - kPassage}, {1.8, -kDrumRadius - kPassage}});
  builder.place("Rotunda floor", {builder.part(slab({floor}, 0.2), Paving, onPlan(-0.2))}, centre);
  builder.place("Rotunda wall", drum(builder), centre);
  builder.place("Dome", dome(builder), centre * at({0, kDrumHeight + 0.6, 0}));
  builder.place("Floor rose", floorRose(builder, 4.2), centre);
  Assembly sphere = pedestal(builder, 0.8, 0.5);
  include(sphere, armillarySphere(builder), at({0, 0.5, 0}));
  builder.place("Armillary sphere", sphere, centre);

  const Assembly pillar = column(builder, kDrumHeight, RedMarble), plinth = pedestal(builder, 0.28, 0.9);
  const Assembly flame = twistedFlame(builder);
  const std::array vases{vase(builder, 0.35, Teal), vase(builder, 0.6, Terracotta)};
  for (int bay = 0; bay < 8; ++bay) {
    builder.place("Column", pillar, centre * at({0, 0, 0}, 45 * bay + 22.5) * at({0, 0, 0.45 - kDrumRadius}));
    if (bay == 0) continue;
    Assembly exhibit = plinth;
    include(exhibit, bay % 2 ? vases[bay / 2 % 2] : flame, at({0, 0.9, 0}));
    builder.place(bay % 2 ? "Vase" : "Marble flame", exhibit,
                  centre * at({0, 0, 0}, 45 * bay) * at({0, 0, 0.8 - kDrumRadius}));
  }
}

}  // namespace scancast::museum
