// The way of a frame's rows to several outputs, or to one of another size.
#pragma once

#include <deque>

#include "core/image/resampler.hpp"
#include "server/stream/jobs/strip_writer.hpp"

namespace scancast {

/// Rows are drawn a row of tiles at a time, by several workers at once, and then passed on in order.
class Pipeline {
 public:
  /// Writes rows into their place in a row of tiles.
  class Window final : public RowSink {
   public:
    Window(uint8_t* first, size_t stride) : next_(first), stride_(stride) {}
    void write(const Rows& rows) override;

   private:
    uint8_t* next_;
    size_t stride_;
  };

  /// At most `rowsAtOnce` rows of tiles may be drawn and not yet passed on. `outputs` must outlive it.
  Pipeline(const View& view, std::vector<Output>& outputs, size_t rowsAtOnce);

  /// The runs of a row of tiles that any output needs.
  std::vector<Rect> runsIn(const Rect& row) const;
  Window windowOf(const Rect& run);
  /// Scales and encodes a row of tiles, and moves the strips that are then complete to the end of `strips`.
  void passOn(const Rect& row, std::vector<Strip>& strips);

 private:
  uint8_t* pixelsOf(const Rect& rect);

  size_t stride_;
  TileMask needed_;
  std::vector<std::vector<uint8_t>> waiting_;
  std::vector<StripWriter> writers_;
  std::deque<Resampler> resamplers_;
  std::vector<RowSink*> sinks_;
};

}  // namespace scancast
