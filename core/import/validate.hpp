// Holds what a reader has made to the promises of `ModelData`.
#pragma once

#include "core/scene/model_data.hpp"

namespace scancast::importing {

/// Throws `Error` for an index out of range or a position that is not finite. Mends normals, texture coordinates,
/// colours, materials, lights and cameras that make no sense. Returns a warning for what a user may notice.
std::vector<std::string> validate(ModelData& model);

/// The bounds of all that is placed.
Box boundsOf(const ModelData& model);

}  // namespace scancast::importing
