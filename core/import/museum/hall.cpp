// The great hall: its shell, its wall of windows and what stands on its floor.

#include "core/import/museum/furniture.hpp"
#include "core/import/museum/rooms.hpp"
#include "core/import/museum/sculptures.hpp"

namespace scancast::museum {

using enum Finish;

namespace {

constexpr double kEast = kHallHalfWidth + kWall, kSouth = kHallHalfLength + kWall;
constexpr std::array<double, 6> kBays{-10, -6, -2, 2, 6, 10};
constexpr double kGardenDoor = 6, kWindowWidth = 2.8, kWindowTop = 8.2, kSill = 0.75;

/// The bars of a window, as one polygon with a hole for each pane. A door lacks the lowest rows.
Assembly windowBars(Builder& builder, bool door) {
  constexpr int kColumns = 4, kRows = 6;
  constexpr double kBar = 0.025, kRadius = kWindowWidth / 2, kSpring = kWindowTop - kRadius;
  constexpr double kPaneWidth = kWindowWidth / kColumns, kPaneHeight = (kSpring - kSill) / kRows;
  const int firstRow = door ? 2 : 0;
  Figure bars{arch(0, kWindowWidth + 0.1, kSill + firstRow * kPaneHeight - 0.05, kWindowTop + 0.05)};
  for (int pane = firstRow * kColumns; pane < kRows * kColumns; ++pane) {
    const int row = pane / kColumns;
    const double left = pane % kColumns * kPaneWidth - kRadius, bottom = kSill + row * kPaneHeight;
    bars.push_back(rectangle(left + kBar, bottom + kBar, left + kPaneWidth - kBar, bottom + kPaneHeight - kBar));
  }
  bars.push_back(arc({0, kSpring + kBar}, kPaneWidth - kBar, 0, kPi, 24));
  for (int ray = 0; ray < 6; ++ray) {
    bars.push_back(
        sector({0, kSpring}, kPaneWidth + kBar, kRadius - kBar, ray * kPi / 6 + kBar, (ray + 1) * kPi / 6 - kBar));
  }
  return {builder.part(slab(bars, 0.05), Iron, alongZ(kEast - 0.15))};
}

void buildWindowWall(Builder& builder) {
  Figure wall{rectangle(-kHallHalfLength, -0.3, kHallHalfLength, kHallHeight)};
  const Assembly window = windowBars(builder, false), door = windowBars(builder, true);
  const PartData pilaster =
      builder.box({kHallHalfWidth - 0.14, 0, -0.28}, {kHallHalfWidth, kHallHeight, 0.28}, Plaster);
  Assembly pilasters;
  for (const double z : kBays) {
    wall.push_back(arch(z, kWindowWidth, z == kGardenDoor ? -0.05 : kSill, kWindowTop));
    builder.place("Window", z == kGardenDoor ? door : window, at({0, 0, z}));
    if (z != kBays.back()) pilasters.push_back(moved(pilaster, at({0, 0, z + 2})));
  }
  builder.place("Window wall", {builder.part(slab(wall, kWall), Stone, alongZ(kHallHalfWidth))});
  builder.place("Pilasters", pilasters);
}

/// Marble tracery with a hole for each petal, and a pane of stained glass in each.
Assembly roseWindow(Builder& builder) {
  Figure tracery{circle({0, 0}, 1.8), circle({0, 0}, 0.3, 32)};
  Assembly parts{builder.part(sheet({tracery.back()}), Lamp)};
  for (int petal = 0; petal < 12; ++petal) {
    const double angle = kTurn * petal / 12;
    tracery.push_back(arc(1.25 * heading(angle), 0.28, angle - 1.8, angle + 1.8, 20));
    extend(tracery.back(), arc({0, 0}, 0.4, angle + 0.16, angle - 0.16, 2));
    parts.push_back(builder.part(sheet({tracery.back()}), petal % 2 ? AmberPane : BluePane));
  }
  parts.push_back(builder.part(slab(tracery, 0.16), Marble, at({0, 0, -0.08})));
  return parts;
}

void buildHallRoof(Builder& builder) {
  Figure roof{rectangle(-kEast - 0.4, -kSouth - 0.4, kEast + 0.4, kSouth + 0.4)};
  Figure wheel{circle({0, 0}, 1.65), circle({0, 0}, 0.4, 32)};
  for (int spoke = 0; spoke < 12; ++spoke)
    wheel.push_back(sector({0, 0}, 0.46, 1.42, kTurn * spoke / 12 + 0.03, kTurn * (spoke + 1) / 12 - 0.03));
  const Assembly skylight{
      builder.part(slab(wheel, 0.05), Iron, onPlan(kHallHeight + 0.2)),
      builder.part(lathe({{1.48, 0.1}, {1.48, -0.08}, {1.62, -0.08}, {1.68, 0}}, 64), Gold, at({0, kHallHeight, 0}))};
  const PartData beam =
      builder.box({-kHallHalfWidth, kHallHeight - 0.45, -0.22}, {kHallHalfWidth, kHallHeight, 0.22}, Plaster);
  Assembly ceiling;
  for (const double z : kBays) {
    roof.push_back(circle({kAxis, z}, 1.5));
    builder.place("Skylight", skylight, at({kAxis, 0, z}));
    if (z != kBays.back()) ceiling.push_back(moved(beam, at({0, 0, z + 2})));
  }
  for (const double x : {kAxis - 6.25, kAxis - 2.3, kAxis + 2.3}) {
    ceiling.push_back(builder.box({x - 0.15, kHallHeight - 0.3, -kHallHalfLength},
                                  {x + 0.15, kHallHeight, kHallHalfLength}, Plaster));
  }
  const auto border = [](double inset) {
    return rectangle(inset - kHallHalfWidth, inset - kHallHalfLength, kHallHalfWidth - inset, kHallHalfLength - inset);
  };
  ceiling.push_back(builder.part(slab({border(-0.1), border(0.3)}, 0.54), Plaster, onPlan(kHallHeight - 0.55)));
  ceiling.push_back(builder.part(slab({border(-0.1), border(0.2)}, 0.12), Gold, onPlan(kHallHeight - 0.67)));
  ceiling.push_back(builder.part(slab(roof, 0.35), Plaster, onPlan(kHallHeight)));
  builder.place("Hall roof", ceiling);
}

void buildHallWalls(Builder& builder) {
  const Outline west = wallWithDoors(-kHallHalfLength, kHallHalfLength, kHallHeight, {-kWingDoor, kWingDoor});
  builder.place("West wall", {builder.part(slab({west}, kWall), Stone, alongZ(-kEast)),
                              builder.part(sheet({rectangle(-kHallHalfLength, 4.6, kHallHalfLength, kHallHeight)}),
                                           BlueWall, alongZ(0.02 - kHallHalfWidth))});
  builder.place("North wall", {builder.box({-kEast, 0, -kSouth}, {kEast, kHallHeight, -kHallHalfLength}, Stone),
                               builder.part(sheet({rectangle(-kHallHalfWidth, 4.6, kHallHalfWidth, kHallHeight)}),
                                            BlueWall, at({0, 0, 0.02 - kHallHalfLength}))});
  const dvec2 rose(kAxis, 6.6);
  Figure south{wallWithDoors(-kEast, kEast, kHallHeight, {kAxis}), circle(rose, 1.6)};
  builder.place("Rose window", roseWindow(builder), at({rose, kHallHalfLength}));
  builder.place("South wall", {builder.part(slab(south, kWall), Stone, at({0, 0, kHallHalfLength}))});
  const Assembly frame = doorFrame(builder);
  builder.place("Doorway", frame, at({kAxis, 0, kHallHalfLength}));
  for (const double z : {-kWingDoor, kWingDoor}) builder.place("Doorway", frame, at({-kEast, 0, z}, 90));
}

void furnishHall(Builder& builder) {
  const dvec3 centre(kAxis, 0, 3.6);
  builder.place("Floor rose", floorRose(builder, 2.9), at(centre));
  Assembly knot = pedestal(builder, 0.7, 0.6);
  include(knot, trefoilKnot(builder), at({0, 0.6, 0}, -10) * scaled(dvec3(0.85)));
  builder.place("Trefoil knot", knot, at(centre));
  builder.place("Mobile", mobile(builder), at({kAxis + 2.3, kHallHeight, 0}));

  const Assembly seat = bench(builder), palm = pottedPalm(builder), plinth = pedestal(builder, 0.3, 1);
  for (const double z : {-6.0, -2.0, 2.0, 10.0}) builder.place("Bench", seat, at({6.9, 0, z}, 90));
  for (const dvec2& spot : Outline{{7, 4}, {7, -4}, {-1.7, -2.2}, {5.2, -2.2}, {7, 11}}) {
    builder.place("Palm", palm, at({spot.x, 0, spot.y}, 50 * spot.x));
  }
  const auto exhibit = [&](const char* name, const Assembly& sculpture, const dmat4& place) {
    Assembly parts = plinth;
    include(parts, sculpture, at({0, 1, 0}));
    builder.place(name, parts, place);
  };
  exhibit("Moebius band", moebiusBand(builder), at({-3.4, 0, 2}, 50));
  exhibit("Nautilus", nautilus(builder), at({-3.4, 0, -6}, 40));
  exhibit("Blue vase", vase(builder, 0.55, Blue), at({-3.4, 0, 10}));

  hangPicture(builder, Picture::Fields, 2.2, at({5.7, 2.4, kHallHalfLength}, 180));
  hangPicture(builder, Picture::Sunflower, 1.8, at({-kHallHalfWidth, 2.1, 2}, 90));
  hangPicture(builder, Picture::Truchet, 1.8, at({-kHallHalfWidth, 2.1, -2}, 90));
}

}  // namespace

void buildHall(Builder& builder) {
  builder.place("Hall floor",
                {builder.part(slab({rectangle(-kEast, -kSouth, kEast, kSouth)}, 0.2), Paving, onPlan(-0.2))});
  buildHallWalls(builder);
  buildWindowWall(builder);
  buildHallRoof(builder);
  furnishHall(builder);
}

}  // namespace scancast::museum
