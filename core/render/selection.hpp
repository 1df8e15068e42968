// The selected objects as a scene of their own, from which their outline is drawn.
#pragma once

#include <memory>

#include "core/render/frame.hpp"

namespace scancast {

/// The selected objects that show, if only as ghosts. Frames of one snapshot and selection share it.
std::shared_ptr<const Scene> selectionOf(const FrameRequest& request);

}  // namespace scancast
