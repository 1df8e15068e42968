// The storeys of a building, and where to stand on them. These cast thousands of rays when a model is first asked, and
// keep what they find with it.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/scene/model.hpp"

namespace scancast {

/// Heights are along the model's up direction, in its units.
struct Storey {
  std::string name;
  double elevation = 0, height = 0;
  Box bounds;
  Pose start;
  uint32_t container = kNoIndex;  ///< In `Model::objects`, if the file names the storey.
};

/// From the lowest up: those that the file names, or else the floors that have a ceiling. A machine has none.
const std::vector<Storey>& storeysOf(const Model& model);

/// Where to begin a walk: just inside an entrance, else at an open place on the main floor, else on open ground.
/// Nothing if the model has no place for a person.
std::optional<Pose> walkStartOf(const Model& model);

/// A clear place to stand, as close to `near` as there is one. With a storey, the height of `near` does not matter.
/// Without `near` it is the storey's start, or the walk's. `eyeHeight` is 1.6 m unless given, in the model's units.
std::optional<Pose> standingPlace(const Model& model, std::optional<size_t> storey, std::optional<dvec3> near,
                                  std::optional<double> eyeHeight);

}  // namespace scancast
