// Decides each `auto` of a view for one pass: samples, shadows, occlusion and levels of detail.
#pragma once

#include "core/render/frame.hpp"

namespace scancast {

/// How a picture is made, with every `auto` of its view decided.
struct Plan {
  enum class Shadows : uint8_t { None, LightBuffer, Polygons };

  int grid = 1;          ///< Visibility is sampled `grid` x `grid` times a pixel.
  bool aBuffer = false;  ///< The grid is then 1, and fragments have coverage masks.
  Shadows shadows = Shadows::None;
  bool occlusion = false;
  bool ghosts = false;
  float detail = 0;  ///< See `Sweep`.

  explicit Plan(const FrameRequest& request);
  bool antialiased() const { return grid > 1 || aBuffer; }
};

/// `auto` takes shadow polygons for a scene of at most this many faces.
constexpr uint64_t kFewFaces = 200;

/// With instances counted, hidden ones too.
uint64_t faceCountOf(const Group& group);
uint64_t faceCountOf(const Scene& scene);

constexpr bool usesSBuffer(const View& view) {
  return view.engine == EngineKind::Auto || view.engine == EngineKind::SBuffer;
}

}  // namespace scancast
