// Adaptive shading: Woo and Chall, "An Efficient Scanline Visibility Implementation", 3.4.
#pragma once

#include "core/shading/antialiasing/mixed_pixels.hpp"

namespace scancast {

/// Makes a band of smoothed pixels, from bands of supersamples or from an A-buffer. Geometry is known at every point
/// of a grid in the pixel, but a face is shaded once, and again at four points only where its colour varies.
///
/// Where the paper draws lots for further samples, this compares neighbours within aligned blocks of 16 x 16 pixels,
/// so that a pixel never depends on chance or on how the picture is split into jobs.
class Antialiaser {
 public:
  /// `grid` is 1 for an A-buffer.
  void begin(Shader& shader, int left, int top, int width, int grid);
  /// Takes the next of `grid` bands, with `grid` columns for each pixel. With a grid of 3, pixels straddle bands, and
  /// `previous` must be the one before.
  void addSupersamples(const Band& band, const Band& previous);
  /// Takes the one band of an A-buffer.
  void addCoverage(const Band& band);
  // When all has been added.
  /// The face that is all that a block shows, if there is one.
  std::optional<SurfaceId> onlySurface(const PixelBlock& block) const;
  void shadeBlock(const PixelBlock& block, Colours& colours);

 private:
  struct alignas(64) Surfaces : std::array<SurfaceId, kBandRows> {};

  void openMixed(int column, int row);
  template <int kGrid>
  void addRows(const Band& band, const Band& previous);
  template <int kGrid>
  void addMixedPixel(const Band& band, const Band& previous, int column, int row);
  void refine(const PixelBlock& block, const Samples& centres, Colours& colours);

  Shader* shader_ = nullptr;
  int left_ = 0, top_ = 0, grid_ = 1, bandsAdded_ = 0;
  std::vector<Surfaces> centres_;  ///< The face of each pixel that has only one.
  std::vector<uint16_t> unevenAcross_, unevenDown_;
  MixedPixels mixed_;
};

/// For each run of `grid` columns of a band, a bit for each row: in `across` if the row's faces differ or have
/// fragments, in `down` if its first differs from the one above.
void findUnevenRows(const Band& band, int grid, uint16_t* across, uint16_t* down);
/// Sorts the keys whose bits are set in `points` into sets of equal ones. Writes a mask for each and returns how many.
int groupKeys(const std::array<uint32_t, 16>& keys, uint32_t points, uint32_t* groups);
/// For each column of a block, a bit for each pixel that is not `ignored` and whose colour differs visibly from that
/// of such a neighbour.
void findContrast(const Colours& colours, int width, const uint16_t* ignored, uint16_t* contrasting);

}  // namespace scancast
