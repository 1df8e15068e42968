// What a view and a scene settle for shading: space, light, style and background.
#pragma once

#include <algorithm>
#include <cmath>
#include <memory>
#include <optional>
#include <vector>

#include "core/shading/lighting/lighting.hpp"
#include "core/shading/memory/postponements.hpp"
#include "core/shading/points/point_clouds.hpp"

namespace scancast {

constexpr bool isLit(Style style) {
  return style == Style::Shaded || style == Style::Edges;
}

constexpr bool hasOutlines(Style style) {
  return style == Style::HiddenLine || style == Style::Edges;
}

inline const vec3 kSelectionColour(1.0F, 0.42F, 0.03F);
/// The share of that colour in a selected surface, and how much a ghost covers.
constexpr float kSelectionTint = 0.3F, kGhostAlpha = 0.16F;

/// All that says what colour a face has at a sample of one picture. Immutable, and shared by its workers.
struct Look {
  const Scene& scene;
  ViewSpace space;
  Lighting lighting;
  Style style;
  std::optional<vec3> background;  ///< Linear. Without one there is a sky.
  bool allowsFlatShading = false;  ///< With one sample a pixel, where a better picture will follow.
  Caps caps;
  PointClouds clouds;
  float scanGain;                                ///< Multiplies the colours of scans, which no light falls on.
  std::vector<ObjectNumber> selected;            ///< In rising order.
  std::shared_ptr<const ObjectMask> ghosts;      ///< May be null.
  std::shared_ptr<Postponements> postponements;  ///< Null if jobs may wait for textures.

  /// `camera` counts pixels. `shown` must outlive the look.
  Look(const Scene& shown, const View& view, const Camera& camera)
      : scene(shown),
        space(camera, focusOf(shown)),
        lighting(shown, view, space),
        style(view.style),
        caps(view.caps),
        clouds(shown, view, space),
        scanGain(isLit(style) ? static_cast<float>(std::exp2(view.exposure)) : 1) {
    if (style == Style::HiddenLine) background = vec3(1);
    if (style == Style::XRay) background = linearColor(0x0B1524);
    if (view.background) background = linearColor(*view.background);
  }

  bool isSelected(ObjectNumber object) const { return std::ranges::binary_search(selected, object); }
  bool isGhost(ObjectNumber object) const { return ghosts && ghosts->has(object); }
  bool onPaper() const { return background.value_or(vec3(1)).y > 0.2F; }
  /// The colour of lines on the background.
  vec3 pen() const { return vec3(onPaper() ? 0.006F : 0.9F); }
};

}  // namespace scancast
