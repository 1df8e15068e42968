// Chooses where a model is first seen from, and the box that holds its detail.
#pragma once

#include "core/geometry/view.hpp"
#include "core/scene/scene.hpp"

namespace scancast {

/// The box that holds a model's detail, leaving out a vast ground, a backdrop or a stray far-off part.
Box findFocus(const Group& model);

/// The shape of the picture that a chosen start view fills.
constexpr double kStartAspect = 4.0 / 3;

/// Stands in the model if that shows much more of it, as in a closed room. Otherwise looks at its focus from outside.
Pose chooseStartView(const Scene& scene);

/// If a view still has the pose `start`, and that was chosen to see the model from outside, makes the model fill the
/// view's own shape. It returns any other view as it is.
View fitStartView(const Scene& scene, const Pose& start, View view);

/// Whether a point has a floor below it and surfaces on most sides.
bool isIndoors(const Scene& scene, const dvec3& point);

}  // namespace scancast
