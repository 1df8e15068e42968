// What is seen through the windows.

#include <cmath>

#include "core/import/museum/furniture.hpp"
#include "core/import/museum/rooms.hpp"
#include "core/import/museum/sculptures.hpp"

namespace scancast::museum {

using enum Finish;

void buildGarden(Builder& builder) {
  constexpr double kFront = kHallHalfWidth + kWall;
  const dvec2 pond(17, 2);
  builder.place("Lawn", {builder.part(sheet({circle({2, 4}, 130, 180)}), Grass, onPlan(-0.1))});
  Outline terrace{{kFront, 12.4}, {kFront, -12.4}, {12, -12.4}};
  extend(terrace, arc(pond, 7, -2.366, 2.366, 96));
  terrace.emplace_back(12, 12.4);
  builder.place("Terrace", {builder.part(slab({terrace}, 0.2), Stone, onPlan(-0.2))});

  const auto quatrefoil = [&](double radius) {
    return polar(pond, 256, [radius](double angle) { return radius + 0.8 * std::abs(std::cos(2 * angle)); });
  };
  Assembly fountain{builder.part(slab({quatrefoil(3), quatrefoil(2.65)}, 0.4), Marble, onPlan(0)),
                    builder.part(sheet({quatrefoil(2.8)}), Water, onPlan(0.28))};
  include(fountain, pedestal(builder, 0.5, 0.7), at({pond.x, 0, pond.y}));
  include(fountain, twistedFlame(builder), at({pond.x, 0.7, pond.y}) * scaled(dvec3(1.8)));
  builder.place("Pond", fountain);

  const Assembly seat = bench(builder), lime = tree(builder);
  for (const double degrees : {45, 90, 135})
    builder.place("Bench", seat, at({pond.x, 0, pond.y}, degrees) * at({0, 0, 5.9}));
  for (int index = 0; index < 11; ++index) {
    const dvec2 spot = dvec2(8, 2) + (23 + 3.0 * chance(index, 7)) * heading(0.29 * index - 1.7);
    builder.place("Tree", lime, at({spot.x, 0, spot.y}, 77 * index) * scaled(dvec3(1 + 0.5 * chance(index, 8))));
  }
}

}  // namespace scancast::museum
