// Rows to JPEG strips: all of them, or only the tiles that have changed.
#pragma once

#include "core/image/jpeg_sink.hpp"
#include "server/net/bytes.hpp"
#include "server/stream/jobs/tiles.hpp"

namespace scancast {

/// One encoding of a frame, for all users who have its format.
struct Output {
  Format format;
  TileHashes hashes;   ///< Kept up to date, unless it is empty.
  TileMask damage;     ///< If it is not empty, only these tiles are sent, and only if their hashes change.
  bool alone = false;  ///< One worker is likely to draw all of it. See `stripBottom`.
};

struct Strip {
  static constexpr size_t kDepth = SIZE_MAX;

  size_t output;  ///< Its place among the frame's outputs, or `kDepth` for depth, which serves them all.
  Rect rect;
  Bytes payload;
  bool last = false;
};

/// Turns the rows of a part of a picture into strips. It can be used again and again, and keeps its storage.
class StripWriter final : public RowSink {
 public:
  /// `area` must begin where a strip does, or for damage at a tile's corner. `output` must last while rows come.
  void begin(Output& output, size_t outputIndex, const Rect& area);
  void write(const Rows& rows) override;
  /// Moves the strips that are complete to the end of `strips`.
  void take(std::vector<Strip>& strips);

 private:
  void beginStrip();
  void endStrip();
  void encodeChangedTiles();
  void keep(const Rect& rect);

  Output* output_ = nullptr;
  size_t outputIndex_ = 0;
  Rect strip_;
  int row_ = 0;
  JpegSink encoder_;
  std::vector<uint8_t> jpeg_;
  std::vector<uint8_t> pixels_;  ///< For damage: one row of tiles.
  std::vector<Strip> strips_;
};

}  // namespace scancast
