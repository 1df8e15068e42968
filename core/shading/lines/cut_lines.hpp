// The lines along which a section plane cuts faces.
#pragma once

#include <array>
#include <span>
#include <vector>

#include "core/shading/look.hpp"
#include "core/shading/samples.hpp"

namespace scancast {

/// A piece of the line along which the section plane cuts a face, in pixels.
struct CutSegment {
  dvec2 from, to;
};

/// The cut as seen from the side that was taken away, where nothing can hide it. Empty from the other side.
std::vector<CutSegment> findCut(const Scene& scene, const dvec4& section, const Camera& camera);

/// Draws the cut over one band of pixels. Without it, the walls of a plan would be seen edge on, and vanish.
class CutLines {
 public:
  /// Half the width of the lines in a picture of that height, in pixels.
  static double radius(int height) { return std::max(0.7, height / 1000.0); }

  void begin(std::span<const CutSegment> cut, const Rect& band, double radius);
  bool touches(const PixelBlock& block) const { return touched_[(block.left - band_.left) / kBlockColumns]; }
  void draw(const Look& look, const PixelBlock& block, Colours& colours) const;

 private:
  void stroke(const CutSegment& segment, double radius);

  Rect band_;
  std::vector<bool> touched_;                      ///< By block.
  std::vector<std::array<float, kBandRows>> ink_;  ///< Set only in blocks that are touched.
};

}  // namespace scancast
