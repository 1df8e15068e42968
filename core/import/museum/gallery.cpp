// The upper gallery along the west and north of the hall, its arcade and the staircase.

#include <cmath>

#include "core/import/museum/furniture.hpp"
#include "core/import/museum/rooms.hpp"

namespace scancast::museum {

using enum Finish;

namespace {

constexpr double kLevel = 4.68, kDeck = 0.28, kSpring = 3;
constexpr double kArcadeX = -4.6, kArcadeZ = -8.3;  ///< Where the columns stand.
constexpr int kSteps = 26;
constexpr double kRise = kLevel / kSteps, kTread = 0.29, kStairHead = kArcadeZ + 0.4;

/// Elliptical arches between columns at `piers`, up to the underside of the deck.
MeshData arcade(std::initializer_list<double> piers) {
  Outline outline{{*std::rbegin(piers), kSpring},
                  {*std::rbegin(piers), kLevel - kDeck},
                  {*piers.begin(), kLevel - kDeck},
                  {*piers.begin(), kSpring}};
  for (const double* pier = piers.begin(); pier + 1 != piers.end(); ++pier) {
    for (const dvec2& point : arc({0, 0}, 1, kPi, 0, 40)) {
      outline.emplace_back((pier[0] + pier[1]) / 2 + point.x * ((pier[1] - pier[0]) / 2 - 0.3),
                           kSpring + 1.1 * point.y);
    }
  }
  return slab({outline}, 0.56);
}

/// The stairs flare towards their foot. `down` counts steps from the top.
double stairHalfWidth(double down) {
  return 1.6 + 1.1 * std::pow(down / kSteps, 4);
}

Assembly newelPost(Builder& builder) {
  return {builder.box({-0.15, -0.3, -0.15}, {0.15, 1.1, 0.15}, Marble),
          builder.box({-0.19, 1.1, -0.19}, {0.19, 1.17, 0.19}, Marble),
          builder.part(lathe({{0.1, 1.17}, {0.04, 1.24}, {0.07, 1.3}}, 16), Gold),
          builder.part(ball(0.15), Lamp, at({0, 1.42, 0}))};
}

/// A step whose front bows outwards, `half` wide to each side.
Outline tread(int down, double half, double nosing) {
  const double front = kTread * down + nosing, bow = 0.5 * std::pow(1.0 * down / kSteps, 3),
               full = stairHalfWidth(down);
  Outline outline{{half, 0}, {-half, 0}};
  for (int step = -12; step <= 12; ++step) {
    const double x = half * step / 12;
    outline.emplace_back(x, front + bow * (1 - x * x / (full * full)));
  }
  return outline;
}

void buildStaircase(Builder& builder) {
  Assembly parts;
  std::vector<dvec3> rail{{stairHalfWidth(0) - 0.12, kLevel, -0.15}};
  for (int down = 1; down < kSteps; ++down) {
    const double top = kLevel - kRise * down, half = stairHalfWidth(down);
    parts.push_back(builder.part(slab({tread(down, half, 0)}, kRise), Marble, onPlan(top - kRise)));
    parts.push_back(builder.part(slab({tread(down, 0.95, 0.015)}, kRise), Carpet, onPlan(top - kRise + 0.012)));
    rail.emplace_back(stairHalfWidth(down - 1) - 0.12, top, kTread * (down - 0.5));
  }
  Assembly side = balustrade(builder, rail);
  const Assembly post = newelPost(builder);
  include(side, post, at(rail.front()));
  include(side, post, at(rail.back()));
  include(parts, side, dmat4(1));
  include(parts, side, scaled({-1, 1, 1}));
  builder.place("Staircase", parts, at({kAxis, 0, kStairHead}));
}

void addRailing(Builder& builder, const dvec2& from, const dvec2& to) {
  const int spans = static_cast<int>(glm::distance(from, to) / 0.26);
  std::vector<dvec3> path;
  for (int step = 0; step <= spans; ++step) {
    const dvec2 foot = glm::mix(from, to, 1.0 * step / spans);
    path.emplace_back(foot.x, kLevel, foot.y);
  }
  builder.place("Balustrade", balustrade(builder, path));
}

}  // namespace

void buildGallery(Builder& builder) {
  const double edgeX = kArcadeX + 0.4, railX = edgeX - 0.15, railZ = kStairHead - 0.15, railEnd = stairHalfWidth(0);
  const Outline deck{{-kHallHalfWidth, -kHallHalfLength},
                     {kHallHalfWidth, -kHallHalfLength},
                     {kHallHalfWidth, kStairHead},
                     {edgeX, kStairHead},
                     {edgeX, kHallHalfLength},
                     {-kHallHalfWidth, kHallHalfLength}};
  builder.place("Gallery floor", {builder.part(slab({deck}, kDeck - 0.03), Plaster, onPlan(kLevel - kDeck)),
                                  builder.part(slab({deck}, 0.03), Parquet, onPlan(kLevel - 0.03))});
  builder.place("Arcade",
                {builder.part(arcade({kArcadeZ, -4, 0, 4, 8, kHallHalfLength}), Stone, alongZ(kArcadeX - 0.28)),
                 builder.part(arcade({kArcadeX, -0.3, 3.8, kHallHalfWidth}), Stone, at({0, 0, kArcadeZ - 0.28}))});
  const Assembly pillar = column(builder, kSpring, GreenMarble), lamp = pendantLamp(builder, 0.8);
  for (const double z : {kArcadeZ, -4.0, 0.0, 4.0, 8.0, kHallHalfLength - 0.1})
    builder.place("Column", pillar, at({kArcadeX, 0, z}));
  for (const double x : {-0.3, 3.8, kHallHalfWidth - 0.3}) builder.place("Column", pillar, at({x, 0, kArcadeZ}));
  for (const double z : {-10, -6, -2, 2, 6, 10}) builder.place("Lamp", lamp, at({-6.4, kLevel - kDeck, z}));

  buildStaircase(builder);
  addRailing(builder, {railX, kHallHalfLength}, {railX, railZ});
  addRailing(builder, {railX, railZ}, {kAxis - railEnd, railZ});
  addRailing(builder, {kAxis + railEnd, railZ}, {kHallHalfWidth, railZ});
  builder.place("Newel post", newelPost(builder), at({railX, kLevel, railZ}));

  hangPicture(builder, Picture::Dawn, 2.9, at({kAxis, kLevel + 2.2, -kHallHalfLength}));
  hangPicture(builder, Picture::Julia, 2.2, at({-kHallHalfWidth, kLevel + 2.3, -4}, 90));
  hangPicture(builder, Picture::Rings, 2.2, at({-kHallHalfWidth, kLevel + 2.3, 4}, 90));
}

}  // namespace scancast::museum
