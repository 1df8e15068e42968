// Seeded scenes on which hidden-surface algorithms tend to fail.
#pragma once

#include <array>
#include <memory>

#include "core/scene/model_data.hpp"
#include "core/visibility/engine.hpp"

namespace scancast {

/// Kinds of scene that break careless hidden-surface algorithms.
enum class Hard : uint8_t {
  Random,
  Intersecting,
  Touching,
  Coplanar,
  Lattice,
  EdgeOn,
  Cyclic,
  NearClipped,
  Concave,
  Sectioned,
  OneSided,
  Edited,
  Solids,
  OverlappingSolids,
  Far,
};
inline constexpr std::array kHardNames{"Random",   "Intersecting", "Touching",    "Coplanar",          "Lattice",
                                       "EdgeOn",   "Cyclic",       "NearClipped", "Concave",           "Sectioned",
                                       "OneSided", "Edited",       "Solids",      "OverlappingSolids", "Far"};

/// A small picture of a seeded scene. Every third seed, from 2, is seen orthographically.
Sweep hardSweep(Hard kind, unsigned seed);

/// A box from -1 to 1, of four-sided faces.
MeshData cubeMesh();
/// An icosahedron of radius 1 whose faces are split in four, `splits` times over.
MeshData icosphereMesh(int splits);
/// Adds an object of one part, with the first material unless another is named.
void addObject(ModelData& model, MeshData mesh, const dmat4& transform = dmat4(1), uint32_t material = 0);
/// Prepares a model, with a plain material if it has none.
Sweep sweepOf(ModelData model, const Pose& pose, int width, int height);

}  // namespace scancast
