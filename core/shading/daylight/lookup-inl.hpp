// Reads the probes for a vector of samples. Its samples lie in few cells, so each cell's probes are taken in turn and
// spread over all lanes, which needs no gathers.
#if defined(SCANCAST_SHADING_LOOKUP_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef SCANCAST_SHADING_LOOKUP_INL
#undef SCANCAST_SHADING_LOOKUP_INL
#else
#define SCANCAST_SHADING_LOOKUP_INL
#endif

#include "core/shading/daylight/daylight.hpp"
#include "core/shading/daylight/daylight_map.hpp"
#include "core/shading/kernels/lanes-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace scancast::HWY_NAMESPACE::shading {

HWY_INLINE Triples turned(const glm::mat3& turn, const Triples& vector) {
  return mulAdd(all(turn[0]), vector.x, mulAdd(all(turn[1]), vector.y, all(turn[2]) * vector.z));
}

/// The probes at the corners of a cell, and their weights for each sample.
struct CellProbes {
  const Probe* probes[8];
  Floats weights[8];
};

/// The sides of a cube that some directions face, and their weights. Faces along the lattice need only one.
struct CubeSides {
  Floats weights[6];
  int sides[6], count = 0;

  HWY_INLINE CubeSides(const Triples& direction, Mask active) {
    add(0, direction.x, active);
    add(2, direction.y, active);
    add(4, direction.z, active);
  }
  HWY_INLINE Triples addTo(Triples sum, const Cube<vec3>& cube, Floats weight) const {
    for (int index = 0; index < count; ++index) sum = mulAdd(all(cube[sides[index]]), weight * weights[index], sum);
    return sum;
  }
  HWY_INLINE Triples addTo(Triples sum, const CellProbes& cell) const {
    for (int index = 0; index < count; ++index) {
      Triples side = all(cell.probes[0]->light[sides[index]]) * cell.weights[0];
#pragma GCC unroll 8
      for (int corner = 1; corner < 8; ++corner)
        side = mulAdd(all(cell.probes[corner]->light[sides[index]]), cell.weights[corner], side);
      sum = mulAdd(side, weights[index], sum);
    }
    return sum;
  }

 private:
  HWY_INLINE void add(int side, Floats component, Mask active) {
    constexpr float kSlightest = 0.03F;
    const Mask ways[2] = {hn::And(active, component > all(kSlightest)), hn::And(active, component < all(-kSlightest))};
#pragma GCC unroll 2
    for (int way = 0; way < 2; ++way) {
      weights[count] = hn::IfThenElseZero(ways[way], component * component);
      sides[count] = side + way;
      count += !hn::AllFalse(kFloats, ways[way]);
    }
  }
};

/// The light that surfaces receive, and that comes from their mirror direction.
struct ProbedLight {
  Triples received, mirrored;
};

struct NoSides {
  HWY_INLINE Triples addTo(const Triples& sum, const Cube<vec3>&, Floats) const { return sum; }
  HWY_INLINE Triples addTo(const Triples& sum, const CellProbes&) const { return sum; }
};

/// A bit for each lane that a level could not serve well.
struct Shortfall {
  uint32_t unready = 0;  ///< One of its probes is not worked out yet.
  uint32_t unseen = 0;   ///< None sees it, as in a narrow gap whose far side has all the probes in front of it.
};

/// Has the probes of a cell that count worked out, or else puts one of no weight in their place. Returns a bit for each
/// lane that then lacks one.
HWY_NOINLINE uint32_t completeCell(const DaylightMap::Level& level, const Daylight* completes, CellProbes& cell) {
  static constexpr Probe kAbsent{.state = 2, .walls = {Probe::kBlind}};
  uint32_t missing = 0;
  for (int corner = 0; corner < 8; ++corner) {
    if (cell.probes[corner]->loadState() != 0) continue;
    const uint32_t needing = laneBits(cell.weights[corner] > all(0));
    if (completes && needing != 0) {
      completes->require(static_cast<uint32_t>(cell.probes[corner] - level.probes) / Daylight::kRun);
    } else {
      cell.probes[corner] = &kAbsent;
      missing |= needing;
    }
  }
  return missing;
}

/// Takes weight from the probes that walls hide. All are tested as often as the one with the most walls, since a
/// branch for each would cost more.
HWY_INLINE void weighWalls(CellProbes& cell, const Triples& point) {
  uint32_t most = 0;
  Floats seen[8];
#pragma GCC unroll 8
  for (int corner = 0; corner < 8; ++corner) {
    most = std::max(most, cell.probes[corner]->loadState());
    seen[corner] = all(1);
  }
  for (uint32_t index = 1; index < most; ++index) {
#pragma GCC unroll 8
    for (int corner = 0; corner < 8; ++corner) {
      const vec4& wall = cell.probes[corner]->walls[index - 1];
      seen[corner] = hn::Min(
          seen[corner], hn::MulAdd(all(wall.x), point.x,
                                   hn::MulAdd(all(wall.y), point.y, hn::MulAdd(all(wall.z), point.z, all(wall.w)))));
    }
  }
#pragma GCC unroll 8
  for (int corner = 0; corner < 8; ++corner)
    cell.weights[corner] = cell.weights[corner] * atLeast(seen[corner], cell.probes[corner]->lastResort);
}

/// Fills the lanes of `light` that are `active`, from the probes that lie on the side of `normal`. Walls are tested a
/// little way along `clear`, where there should be room.
template <class MirrorSides>
HWY_INLINE Shortfall readLevel(const DaylightMap::Level& level, const Daylight* completes, const Triples& inLattice,
                               const Triples& normal, const Triples& clear, const CubeSides& sides,
                               const MirrorSides& mirrorSides, Mask active, ProbedLight& light) {
  const Lattice& lattice = *level.lattice;
  const vec3 last = vec3(lattice.size) - 1.001F;
  const Triples scaled = inLattice * all(level.scale);
  const Triples point{within(scaled.x, 0, last.x), within(scaled.y, 0, last.y), within(scaled.z, 0, last.z)};
  const Triples lifted = mulAdd(normal, all(Probe::kCellLift), point);
  const Triples place{within(lifted.x, 0, last.x), within(lifted.y, 0, last.y), within(lifted.z, 0, last.z)};
  const Triples cell{hn::Floor(place.x), hn::Floor(place.y), hn::Floor(place.z)}, share = place - cell;
  const Triples tested = mulAdd(clear, all(Probe::kWallLift * level.scale), point);
  const int row = lattice.size.x, sheet = row * lattice.size.y;
  const Ints nodes = rounded(hn::MulAdd(cell.z, all(sheet), hn::MulAdd(cell.y, all(row), cell.x)));
  alignas(64) int32_t nodeOfLane[kLanes];
  hn::Store(nodes, kInts, nodeOfLane);

  // A probe behind the surface itself counts for nothing.
  Floats weights[8];
  const Floats first = hn::MulAdd(dot(cell - point, normal), all(3), all(0.5F));
  const Triples steps = normal * all(3), rest = grey(all(1)) - share;
#pragma GCC unroll 8
  for (int corner = 0; corner < 8; ++corner) {
    Floats ahead = corner & 1 ? first + steps.x : first;
    if (corner & 2) ahead = ahead + steps.y;
    if (corner & 4) ahead = ahead + steps.z;
    weights[corner] = (corner & 1 ? share.x : rest.x) * (corner & 2 ? share.y : rest.y) *
                      (corner & 4 ? share.z : rest.z) * within(ahead, 0, 1);
  }

  ProbedLight sum{grey(all(0)), grey(all(0))};
  Floats total = all(0);
  uint32_t missing = 0;
  for (uint32_t pending = laneBits(active); pending != 0;) {
    const int32_t node = nodeOfLane[std::countr_zero(pending)];
    const Mask here = hn::And(active, equal(nodes, allInts(node)));
    pending &= ~laneBits(here);
    const uint32_t* numbers = &lattice.probeOfNode[node];
    CellProbes around;
    bool ready = true;
#pragma GCC unroll 8
    for (int corner = 0; corner < 8; ++corner) {
      around.probes[corner] = &level.probes[numbers[(corner & 1) + (corner & 2 ? row : 0) + (corner & 4 ? sheet : 0)]];
      around.weights[corner] = hn::IfThenElseZero(here, weights[corner]);
      ready &= around.probes[corner]->loadState() != 0;
    }
    if (!ready) [[unlikely]] {
      CellProbes completed = around;
      missing |= completeCell(level, completes, completed);
      around = completed;
    }
    weighWalls(around, tested);
#pragma GCC unroll 8
    for (const Floats& weight : around.weights) total = total + weight;
    sum = {sides.addTo(sum.received, around), mirrorSides.addTo(sum.mirrored, around)};
  }
  const Floats scale = inverse(atLeast(total, 1e-30F));
  light = {choose(active, sum.received * scale, light.received), choose(active, sum.mirrored * scale, light.mirrored)};
  return {missing, laneBits(hn::And(active, total < all(0.002F))) & ~missing};
}

template <class MirrorSides>
HWY_NOINLINE Shortfall readLanes(const DaylightMap::Level& level, const Daylight* completes, const Triples& point,
                                 const Triples& normal, const CubeSides& sides, const MirrorSides& mirrorSides,
                                 uint32_t lanes, ProbedLight& light) {
  const Words bits = allWords(1) << hn::BitCast(kWords, rounded(countingFrom(0)));
  return readLevel(level, completes, point, normal, normal, sides, mirrorSides, equal(allWords(lanes) & bits, bits),
                   light);
}

/// Points that no probe sees look again a little towards the eye, where there is certainly room.
template <class MirrorSides>
HWY_NOINLINE void mend(const DaylightMap& map, const Triples& point, const Triples& normal, const CubeSides& sides,
                       const MirrorSides& mirrorSides, Shortfall fine, ProbedLight& light) {
  const Triples toEye = normalized(all(map.eye) - point), aside = mulAdd(toEye, all(0.25F), point), none = grey(all(0));
  if (fine.unseen != 0)
    fine.unready |= readLanes(map.fine, map.completes, aside, none, sides, mirrorSides, fine.unseen, light).unready;
  if (fine.unready == 0) return;
  const Shortfall coarse = readLanes(map.coarse, nullptr, point, normal, sides, mirrorSides, fine.unready, light);
  if (coarse.unseen != 0) readLanes(map.coarse, nullptr, aside, none, sides, mirrorSides, coarse.unseen, light);
}

template <class MirrorSides>
HWY_INLINE ProbedLight readProbes(const DaylightMap& map, const Triples& point, const Triples& normal,
                                  const MirrorSides& mirrorSides, Mask active) {
  const CubeSides sides(normal, active);
  const Triples half = all(vec3(map.fine.lattice->size - 1) * 0.5F), offset = point - half;
  const Floats beyond =
      hn::Max(hn::Abs(offset.x) - half.x, hn::Max(hn::Abs(offset.y) - half.y, hn::Abs(offset.z) - half.z));
  const Floats open = within(beyond * all(map.fading), 0, 1);
  ProbedLight light{grey(all(0)), grey(all(0))};
  if (const Mask near = hn::And(active, open < all(1)); !hn::AllFalse(kFloats, near)) {
    // Along the normal alone, the foot of a chair would reach through the floor.
    const Triples clear = (normal + normalized(all(map.eye) - point)) * all(0.75F);
    const Shortfall shortfall =
        readLevel(map.fine, map.completes, point, normal, clear, sides, mirrorSides, near, light);
    if ((shortfall.unready | shortfall.unseen) != 0) [[unlikely]] {
      ProbedLight mended = light;
      mend(map, point, normal, sides, mirrorSides, shortfall, mended);
      light = mended;
    }
  }
  if (!hn::AllFalse(kFloats, hn::And(active, open > all(0)))) {
    const Floats rest = all(1) - open;
    light = {sides.addTo(light.received * rest, map.open, open),
             mirrorSides.addTo(light.mirrored * rest, map.open, open)};
  }
  return {light.received * all(map.exposure), light.mirrored * all(map.exposure)};
}

/// For points and normals in lattice space.
HWY_INLINE Triples coarseDaylightOn(const DaylightMap& map, const Triples& point, const Triples& normal, Mask active) {
  ProbedLight light{grey(all(0)), grey(all(0))};
  const CubeSides sides(normal, active);
  const Shortfall shortfall = readLanes(map.coarse, nullptr, point, normal, sides, NoSides(), laneBits(active), light);
  if (shortfall.unseen != 0)
    readLanes(map.coarse, nullptr, point, normal * all(0.1F), sides, NoSides(), shortfall.unseen, light);
  return light.received * all(map.exposure);
}

HWY_INLINE Triples toLattice(const DaylightMap& map, const Triples& point) {
  return mulAdd(turned(map.turn, point), all(map.scale), all(map.eye));
}

// These take points and unit directions in view space. Lanes that are not `active` may hold anything.

HWY_NOINLINE Triples daylightOn(const DaylightMap& map, const Triples& point, const Triples& normal, Mask active) {
  return readProbes(map, toLattice(map, point), turned(map.turn, normal), NoSides(), active).received;
}

HWY_NOINLINE ProbedLight daylightOnMirror(const DaylightMap& map, const Triples& point, const Triples& normal,
                                          const Triples& mirror, Mask active) {
  return readProbes(map, toLattice(map, point), turned(map.turn, normal), CubeSides(turned(map.turn, mirror), active),
                    active);
}

/// The factor for the background where rays from `origin` along `direction` meet the ground.
HWY_INLINE Floats groundShadeAt(const DaylightMap& map, const Triples& origin, const Triples& direction,
                                bool bothWays) {
  constexpr int kSide = GroundShadow::kSide;
  const GroundShadow& ground = *map.ground;
  const Triples from = toLattice(map, origin) - all(ground.corner), way = turned(map.turn, direction);
  const Floats distance = hn::Neg(from.y) / way.y, perTexel = all(1 / ground.texel);
  const Floats x = hn::MulAdd(way.x, distance, from.x) * perTexel, z = hn::MulAdd(way.z, distance, from.z) * perTexel;
  Mask on = hn::And(way.y < all(0), hn::And(hn::Min(x, z) > all(0), hn::Max(x, z) < all(kSide - 1)));
  if (!bothWays) on = hn::And(on, distance > all(0));
  if (hn::AllFalse(kFloats, on)) return all(1);
  const Floats column = hn::Floor(within(hn::IfThenElseZero(on, x), 0, kSide - 2));
  const Floats row = hn::Floor(within(hn::IfThenElseZero(on, z), 0, kSide - 2));
  const Ints index = rounded(hn::MulAdd(row, all(kSide), column));
  const auto shade = [&](int offset)
                         HWY_ATTR { return hn::GatherIndex(kFloats, ground.shades.data() + offset, index); };
  const Floats shades =
      mix(mix(shade(0), shade(1), x - column), mix(shade(kSide), shade(kSide + 1), x - column), z - row);
  return hn::IfThenElse(on, mix(all(1), shades, all(map.share)), all(1));
}

}  // namespace scancast::HWY_NAMESPACE::shading
HWY_AFTER_NAMESPACE();

#endif
