// The process's budget for decoded textures.
#pragma once

#include <chrono>
#include <cstddef>

namespace scancast {

constexpr size_t kDefaultTextureMemory = size_t{1} << 30;

/// Sets the bytes that the process may keep in decoded textures. Levels that no view has needed lately go first. If
/// that is not enough, the largest textures get coarser.
void setTextureMemory(size_t bytes);
size_t textureMemoryInUse();
/// Frees the levels that no view has needed for so long.
void releaseIdleTextures(std::chrono::steady_clock::duration idle);

}  // namespace scancast
