// Gives a follower the leader's picture at another size (Barkan and Gordon, "The scanline principle", 5.4).
#pragma once

#include <vector>

#include "core/image/row_sink.hpp"

namespace scancast {

/// Scales one picture by area averaging while its rows arrive. The picture keeps its shape, between black bars if the
/// new size has another. Rows leave 16 at a time, and the last ones when the last row has arrived.
class Resampler final : public RowSink {
 public:
  Resampler(int fromWidth, int fromHeight, int toWidth, int toHeight, RowSink& output);
  void write(const Rows& rows) override;

 private:
  void findTaps();
  void addRow(const uint8_t* pixels);
  uint32_t* nextRow() { return &band_[static_cast<size_t>(rowsOut_ % kRowsAtOnce) * toWidth_]; }
  void finishRow();
  void addBar(int untilRow);

  static constexpr int kRowsAtOnce = 16;

  int fromWidth_, fromHeight_, toWidth_, toHeight_;
  int innerWidth_, innerHeight_;  ///< The scaled picture, without the bars.
  RowSink& output_;
  int rowsIn_ = 0, innerRows_ = 0, rowsOut_ = 0;

  int taps_ = 0;                   ///< How many pixels of a row make one.
  std::vector<int32_t> firstTap_;  ///< For each new pixel.
  std::vector<uint32_t> weights_;  ///< Tap by tap, for each new pixel. A pixel's add up to 256.
  std::vector<uint16_t> sums_;     ///< The rows that make the next one, weighted.
  std::vector<uint32_t> averaged_, scaled_, band_;
};

}  // namespace scancast
