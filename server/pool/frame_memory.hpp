// Estimates of the memory that a picture holds beyond a worker's bands, for the pool's budget.
#pragma once

#include <cstdint>

#include "core/render/frame.hpp"

namespace scancast {

/// 0 for the engines that hold nothing of the whole picture.
uint64_t frameMemory(const FrameRequest& request);
uint64_t drawingMemory(const Scene& scene);

}  // namespace scancast
