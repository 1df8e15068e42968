// The keys of a `view` message that are about the stream, not about the picture.
#pragma once

#include <optional>

#include "protocol/view_fields.hpp"

namespace scancast {

constexpr double kWidestMargin = 1;

/// Where a moving user expects their camera to be when the next frame is on show.
struct Prediction {
  Pose pose;
  dvec2 margin{0};  ///< By what share the frame is to be wider and higher than the view.
};

struct StreamChange {
  /// Throws `Error`.
  static StreamChange fromJson(const nlohmann::json& message);
  /// `view` is the one that came in the same message. Throws `Error` if the prediction makes no camera.
  std::optional<Prediction> predictionFor(const View& view) const;

  std::optional<bool> exact, reproject;
  std::optional<ViewChange> predicted;
  dvec2 margin{0};
};

}  // namespace scancast
