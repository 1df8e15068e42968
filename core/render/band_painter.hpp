// The way of one band from visibility through shading to rows of pixels (Barkan and Gordon, "The scanline
// principle", section 5).
#pragma once

#include <array>

#include "core/render/frame_state.hpp"
#include "core/render/side_sweep.hpp"
#include "core/shading/antialiasing/antialiaser.hpp"
#include "core/shading/lighting/occlusion.hpp"
#include "core/shading/lines/outlines.hpp"
#include "core/shading/lines/selection_outline.hpp"
#include "core/shading/points/eye_dome.hpp"
#include "core/shading/reflections/reflector.hpp"

namespace scancast {

/// Takes bands of one range of a picture from visibility through shading to rows of pixels.
class BandPainter {
 public:
  /// Starts on a range of pixels whose edges lie on multiples of 16 or on the picture's.
  void begin(const Frame& frame, const Rect& range, Engine& engine);
  /// Keeps what the frame shares with others in memory, until `releaseShared`. May throw `Postponed`.
  void acquireShared(const Frame& frame);
  void releaseShared();
  /// Paints the range's next 16 rows. They hold until the next call. May throw `Postponed`, which ends the range.
  Rows paint(int top);
  /// Makes `paint` note the nearness in each cell of `step` x `step` pixels. 0 stops it.
  void sampleNearness(int step) { nearnessStep_ = step; }
  /// Appends that of the cells which begin within the rows just painted.
  void appendNearness(const Rows& rows, std::vector<float>& values) const;
  void takeCounters(Counters& counters);

 private:
  /// Starts the effects that need the pixels all around: the selection's outline and eye-dome lighting.
  void beginLookingAhead(const Rect& around);
  /// Shows them the band of pixels at `top`, which lies below the one to be painted next.
  void lookAhead(int top);
  /// Leaves the band in `bands_[0]`.
  void drawSamples(int top);
  void noteNearness(const Band& band);
  void drawAntialiased(int top);
  bool paintAsPatches(const PixelBlock& block, uint32_t* pixels, size_t stride);
  void paintBlock(const PixelBlock& block, uint32_t* pixels, size_t stride);

  const Frame* frame_ = nullptr;
  Engine* engine_ = nullptr;
  uint64_t serial_ = 0, hits_ = 0;
  int left_ = 0, width_ = 0;  ///< Of what is drawn, which may begin left of the range.
  Rect range_;
  bool outlinesSelection_ = false, hasEyeDome_ = false;
  bool drawsAhead_ = false;  ///< The engine is a band ahead, in `bands_[1]`, so that the eye dome needs no sweep.
  std::array<Band, 2> bands_;
  std::vector<uint32_t> pixels_;
  int nearnessStep_ = 0;
  std::vector<float> nearness_;  ///< Of one band of pixels, row by row of cells.
  Shader shader_;
  Reflector reflector_;
  Antialiaser antialiaser_;
  Outlines outlines_;
  CutLines cutLines_;
  SideSweep ghostSweep_, selectionSweep_, eyeDomeSweep_;
  SelectionOutline selectionOutline_;
  EyeDome eyeDome_;
  ShadowPolygons shadowPolygons_;
  AmbientOcclusion occlusion_;
  Colours colours_{};
};

}  // namespace scancast
