// Closes the solids that a section plane cuts with real polygons, which every engine, ray and shadow then meets.
#pragma once

#include <memory>

#include "core/scene/scene.hpp"

namespace scancast {

/// The same scene, with the same surface ids, and further layers of caps. A cap has the number and the material of its
/// object, and is hidden with it. Of two that overlap, the smaller shows.
///
/// Caps are shared, within the budget for derived data. A layer gets none if the plane cuts more than about 250,000 of
/// its faces.
std::shared_ptr<const Scene> withCaps(std::shared_ptr<const Scene> scene, const dvec4& section);

}  // namespace scancast
