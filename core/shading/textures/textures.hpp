// Textures on demand: Woo and Chall, "An Efficient Scanline Visibility Implementation", section 5.
#pragma once

#include <memory>

#include "core/scene/material.hpp"
#include "core/shading/memory/budget_cache.hpp"
#include "core/shading/textures/mip_map.hpp"
#include "core/shading/textures/texture_memory.hpp"

namespace scancast {

/// How many textures the calling thread has decoded, and how many of them were broken.
struct TextureCounts {
  uint64_t decoded = 0, broken = 0;
};
TextureCounts& textureCountsOfThread();

/// The decoded texture, which all users share. If there is none yet it is decoded now, or postponed if
/// `postponements` is not null.
std::shared_ptr<const MipMap> obtainMipMap(const std::shared_ptr<const Texture>& texture, Averaging averaging,
                                           Postponements* postponements);

}  // namespace scancast
