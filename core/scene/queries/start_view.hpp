#pragma once

#include "core/geometry/view.hpp"
#include "core/scene/scene.hpp"

namespace scancast {

/// The box that holds a model's detail, leaving out a vast ground, a backdrop or a stray far-off part.
Box findFocus(const Group& model);

/// Stands in the model if that shows much more of it, as in a closed room. Otherwise looks at its focus from outside.
Pose chooseStartView(const Scene& scene);

/// Whether a point has a floor below it and surfaces on most sides.
bool isIndoors(const Scene& scene, const dvec3& point);

}  // namespace scancast
