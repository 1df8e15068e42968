// Follows mirror rays for final pictures, through the same surfaces that daylight is traced in.
#pragma once

#include <memory>
#include <optional>

#include "core/shading/daylight/daylight_map.hpp"
#include "core/shading/shader.hpp"

namespace scancast {

/// One worker's.
class Reflector {
 public:
  using PerAxis = std::array<PerSample<float>, 3>;

  /// Starts on a picture. `look` must outlive the reflector's use for it.
  void begin(const Look& look, const View& view, const Camera& camera);
  /// Follows the first `count` rays, but for those without `weight`. May throw `Postponed`.
  void trace(const DaylightMap& map, int count);
  void releaseTextures(bool all);

  // In lattice space. `trace` moves each point to where its ray ends, and turns the direction into the normal there.
  PerAxis points, directions;
  PerSample<float> weight;
  // What `trace` finds.
  PerSample<float> distance;  ///< Infinite if the ray meets nothing.
  PerSample<float> sunlight;  ///< The sun's cosine, or 0 in shadow.
  PerAxis albedo, glow;

 private:
  void applyTextures(int count);

  const Look* look_ = nullptr;
  View view_;
  Camera camera_;
  // Texels are found by shading the hits without light, at the places where the eye would see them.
  std::optional<Look> unlit_;
  std::unique_ptr<Shader> shader_;
  Samples textured_;
  Colours texels_;
};

}  // namespace scancast
