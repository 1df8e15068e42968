// What a view and a scene settle for shading: space, light, style and background.
#pragma once

#include <memory>
#include <optional>

#include "core/shading/lighting/lighting.hpp"
#include "core/shading/memory/postponements.hpp"

namespace scancast {

/// All that says what colour a face has at a sample of one picture. Immutable, and shared by its workers.
struct Look {
  const Scene& scene;
  ViewSpace space;
  Lighting lighting;
  Style style;
  std::optional<vec3> background;  ///< Linear. Without one there is a sky.
  std::optional<ObjectNumber> selected;
  std::shared_ptr<Postponements> postponements;  ///< Null if jobs may wait for textures.

  /// `camera` counts pixels. `shown` must outlive the look.
  Look(const Scene& shown, const View& view, const Camera& camera)
      : scene(shown), space(camera, focusOf(shown)), lighting(shown, view, space), style(view.style) {
    if (style == Style::HiddenLine) background = vec3(1);
    if (style == Style::XRay) background = linearColor(0x0B1524);
    if (view.background) background = linearColor(*view.background);
  }

  bool onPaper() const { return background.value_or(vec3(1)).y > 0.2F; }
  /// The colour of lines on the background.
  vec3 pen() const { return vec3(onPaper() ? 0.006F : 0.9F); }
};

constexpr bool isLit(Style style) {
  return style == Style::Shaded || style == Style::Edges;
}

constexpr bool hasOutlines(Style style) {
  return style == Style::HiddenLine || style == Style::Edges;
}

}  // namespace scancast
