// The process's budget for decoded textures.
#pragma once

#include <cstddef>

namespace scancast {

constexpr size_t kDefaultTextureMemory = size_t{1} << 30;

/// Sets the bytes that the process may keep in decoded textures. Those seen longest ago go first. A texture that would
/// take more than half is decoded at a smaller size.
void setTextureMemory(size_t bytes);
size_t textureMemoryInUse();

}  // namespace scancast
