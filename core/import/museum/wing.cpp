// The two rooms west of the hall: pictures in the south, solids in the north.

#include "core/import/museum/furniture.hpp"
#include "core/import/museum/rooms.hpp"
#include "core/import/museum/sculptures.hpp"
#include "core/import/polyhedra.hpp"

namespace scancast::museum {

using enum Finish;
using importing::kGoldenRatio;

namespace {

constexpr double kRoomWidth = 9, kRoomHeight = 5;
constexpr double kRoomEast = -kHallHalfWidth - kWall, kRoomWest = kRoomEast - kRoomWidth;
constexpr double kRoomMiddle = kRoomEast - kRoomWidth / 2;

/// Paint over a white dado, on a wall from x = `left` to `right` that faces +z.
Assembly lining(Builder& builder, double left, double right, std::optional<double> door, Finish paint) {
  const Outline painted =
      door ? wallWithDoors(left, right, kRoomHeight, {*door}) : rectangle(left, 0, right, kRoomHeight);
  Assembly parts{builder.part(sheet({painted}), paint, at({0, 0, 0.01})),
                 builder.box({left, kRoomHeight - 0.35, 0}, {right, kRoomHeight, 0.14}, Plaster),
                 builder.box({left, kRoomHeight - 0.42, 0}, {right, kRoomHeight - 0.35, 0.07}, Gold)};
  const Outline spans =
      door ? Outline{{left, *door - kDoorWidth / 2}, {*door + kDoorWidth / 2, right}} : Outline{{left, right}};
  for (const dvec2& span : spans) {
    parts.push_back(builder.box({span.x, 0, 0}, {span.y, 0.7, 0.03}, Plaster));
    parts.push_back(builder.box({span.x, 0.7, 0}, {span.y, 0.76, 0.06}, Plaster));
  }
  return parts;
}

/// The south room, or with `side` -1 its mirror image.
void buildRoom(Builder& builder, const std::string& name, double side, Finish paint) {
  constexpr double kNear = kWall / 2, kFar = kHallHalfLength;
  const dmat4 mirror = scaled({1, 1, side});
  Assembly walls{builder.box({kRoomWest - kWall, 0, 0}, {kRoomWest, kRoomHeight, kFar + kWall}, Stone),
                 builder.box({kRoomWest, 0, kFar}, {kRoomEast, kRoomHeight, kFar + kWall}, Stone)};
  include(walls, lining(builder, kRoomWest, kRoomEast, kRoomMiddle, paint), at({0, 0, kNear}));
  include(walls, lining(builder, -kRoomEast, -kRoomWest, {}, paint), at({0, 0, kFar}, 180));
  include(walls, lining(builder, -kFar, -kNear, {}, paint), at({kRoomWest, 0, 0}, 90));
  include(walls, lining(builder, kNear, kFar, kWingDoor, paint), at({kRoomEast, 0, 0}, -90));
  builder.place(name + " walls", walls, mirror);

  Figure roof{rectangle(kRoomWest - 2 * kWall, 0, kRoomEast, kFar + 2 * kWall)};
  for (int row = 0; row < 7; ++row) {
    for (int pane = 0; pane < 3; ++pane) {
      const dvec2 corner(kRoomMiddle - 0.6 + 1.1 * pane, kWingDoor - 3.7 + 1.1 * row);
      roof.push_back(rectangle(corner.x - 1, corner.y, corner.x, corner.y + 1));
    }
  }
  builder.place(name + " roof", {builder.part(slab(roof, 0.15), Plaster, onPlan(kRoomHeight))}, mirror);
  builder.place(name + " floor",
                {builder.part(slab({rectangle(kRoomWest, 0, kRoomEast, kFar)}, 0.2), Parquet, onPlan(-0.2))}, mirror);
}

void furnishPictureRoom(Builder& builder) {
  hangPicture(builder, Picture::Regatta, 2.2, at({kRoomWest, 2.4, kWingDoor}, 90));
  hangPicture(builder, Picture::Moon, 1.4, at({kRoomWest, 2.3, 2.1}, 90));
  hangPicture(builder, Picture::Mandelbrot, 1.6, at({kRoomWest, 2.3, 9.9}, 90));
  hangPicture(builder, Picture::Dusk, 2.4, at({kRoomMiddle, 2.5, kHallHalfLength}, 180));
  const Assembly seat = bench(builder), palm = pottedPalm(builder);
  for (const double z : {4.6, 7.4}) builder.place("Bench", seat, at({kRoomMiddle, 0, z}, 90));
  for (const double x : {kRoomWest + 1.1, kRoomEast - 1.1})
    builder.place("Palm", palm, at({x, 0, 10.9}) * scaled(dvec3(0.75)));
}

void furnishSolidsRoom(Builder& builder) {
  const Assembly showcase = glassCase(builder);
  int count = 0;
  const auto show = [&](const char* name, const Assembly& exhibit) {
    const int row = count / 2;
    const dvec3 spot(kRoomMiddle + (count++ % 2 ? 2.6 : -2.6), 0, std::array{-2.4, -4.2, -7.8, -9.8}[row]);
    builder.place("Glass case", showcase, at(spot));
    builder.place(name, exhibit, at(spot + dvec3(0, kCaseShelf, 0)));
  };
  show("Octahedron", polyhedronOnStand(builder, {{1, 0, 0}}, Yellow));
  show("Cube", polyhedronOnStand(builder, {{1, 1, 1}}, Red));
  show("Icosahedron", polyhedronOnStand(builder, {{0, 1, kGoldenRatio}}, Teal));
  show("Dodecahedron", polyhedronOnStand(builder, {{1, 1, 1}, {0, 1 / kGoldenRatio, kGoldenRatio}}, Blue));
  show("Cuboctahedron", polyhedronOnStand(builder, {{1, 1, 0}}, Copper));
  show("Truncated octahedron", polyhedronOnStand(builder, {{0, 1, 2}, {0, 2, 1}}, Gold));
  hangPicture(builder, Picture::Ripples, 2, at({kRoomWest, 2.5, -kWingDoor}, 90));
  hangPicture(builder, Picture::Carpet, 2.2, at({kRoomMiddle, 2.6, -kHallHalfLength}));
  Assembly sponge = pedestal(builder, 0.45, 0.7);
  include(sponge, mengerSponge(builder), at({0, 0.7, 0}, 20));
  builder.place("Menger sponge", sponge, at({kRoomMiddle, 0, -8}));
}

}  // namespace

void buildWing(Builder& builder) {
  buildRoom(builder, "Picture room", 1, RedWall);
  buildRoom(builder, "Room of solids", -1, GreenWall);
  const Outline partition = wallWithDoors(kRoomWest, kRoomEast, kRoomHeight, {kRoomMiddle});
  builder.place("Partition", {builder.part(slab({partition}, kWall), Plaster, at({0, 0, -kWall / 2}))});
  builder.place("Doorway", doorFrame(builder), at({kRoomMiddle, 0, -kWall / 2}));
  furnishPictureRoom(builder);
  furnishSolidsRoom(builder);
}

}  // namespace scancast::museum
