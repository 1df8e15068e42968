// Reads drawings back from their SVG.
#pragma once

#include <string>
#include <vector>

#include "core/drawing/drawing.hpp"
#include "core/drawing/strokes.hpp"

namespace scancast {

struct DrawnFace {
  uint32_t color;
  std::vector<dvec2> corners;
};

class Drawn {
 public:
  Drawn(const std::shared_ptr<const Scene>& scene, const View& view, DrawingKind kind = DrawingKind::Lines);

  const std::string& text() const { return text_; }
  /// Those of one layer, or of all.
  std::vector<Polyline> lines(const std::string& layer = "") const;
  double length(const std::string& layer = "") const;
  std::vector<DrawnFace> faces() const;

 private:
  std::vector<std::string> elements(const std::string& layer) const;

  std::string text_;
};

}  // namespace scancast
