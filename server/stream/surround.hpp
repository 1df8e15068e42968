// The coarse views all around a camera, from which a client that reprojects fills what its frames leave out.
#pragma once

#include "core/geometry/view.hpp"

namespace scancast {

constexpr int kSurroundQuality = 60;

/// The six faces of a cube about the eye, or one wider view for an orthographic camera.
int surroundFaces(const Pose& pose);
/// `up` is the scene's.
View surroundView(const View& view, const dvec3& up, int face);
/// Whether the same surround serves two poses.
bool shareSurround(const Pose& one, const Pose& other);

}  // namespace scancast
