// Textures on demand, level by level: Woo and Chall, "An Efficient Scanline Visibility Implementation", section 5.
#pragma once

#include <memory>

#include "core/scene/material.hpp"
#include "core/shading/memory/postponements.hpp"
#include "core/shading/textures/mip_map.hpp"
#include "core/shading/textures/texture_memory.hpp"

namespace scancast {

/// How many times the calling thread has decoded a texture, and how many of them were broken.
struct TextureCounts {
  uint64_t decoded = 0, broken = 0;
};
TextureCounts& textureCountsOfThread();

/// Tells the store of textures that another frame has begun, by which it judges what is still in use.
void countTexturedFrame();

/// One worker's hold on a texture that all users share. Samples are located in `map()`, which is blank until the first
/// `require`; then the finest level that they asked for is required.
class HeldTexture {
 public:
  /// Starts to hold it, if that has not happened yet. It decodes nothing.
  void hold(const std::shared_ptr<const Texture>& texture, Averaging averaging) {
    if (!map_) open(texture, averaging);
  }
  const MipMap& map() const { return *map_; }
  /// Makes `map()` have that level, or the finest that the budget allows, and says whether it is another map now.
  /// Decoding is postponed if `postponements` is not null.
  bool require(int level, Postponements* postponements) { return level < required_ && obtain(level, postponements); }

  struct Entry;

 private:
  void open(const std::shared_ptr<const Texture>& texture, Averaging averaging);
  bool obtain(int level, Postponements* postponements);

  std::shared_ptr<Entry> entry_;
  std::shared_ptr<const MipMap> map_;
  int required_ = 99;
};

}  // namespace scancast
