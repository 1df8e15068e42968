// Moves a text model that lies far out to the origin, so that Assimp's floats do not round it.
#pragma once

#include <string>
#include <string_view>

#include "core/geometry/box.hpp"

namespace scancast::importing {

/// How far to move a model so that floats hold it well: 0 on each axis where it lies near enough to the origin.
dvec3 recentringOffset(const Box& bounds);

/// The text of a model file in which every real number that could be a coordinate within `bounds` is less by its part
/// of `offset`. That moves most models, but not all, so compare the bounds of the result.
std::string withoutOffset(std::string_view text, const Box& bounds, const dvec3& offset);

}  // namespace scancast::importing
