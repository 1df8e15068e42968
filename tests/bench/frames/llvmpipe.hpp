// The renderer that the frame benchmark compares ours with.
#pragma once

#include <functional>

#include "core/geometry/view.hpp"
#include "core/scene/scene.hpp"

namespace scancast::bench {

/// The usual way to serve pictures without a GPU: OpenGL on Mesa's llvmpipe, on the calling thread, then JPEG.
std::function<void(const Pose&)> makeLlvmpipeRenderer(const Scene& scene);

}  // namespace scancast::bench
