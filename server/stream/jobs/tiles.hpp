// Masks and hashes of the tiles by which a still picture is updated.
#pragma once

#include <cstdint>
#include <vector>

#include "core/image/row_sink.hpp"
#include "server/stream/format.hpp"

namespace scancast {

/// A value for each tile of a picture.
template <class Value>
class TileGrid {
 public:
  TileGrid() = default;
  TileGrid(int width, int height)
      : width_(width), height_(height), columns_(tilesIn(width)), values_(columns_ * tilesIn(height)) {}

  bool empty() const { return values_.empty(); }
  Rect area() const { return {0, 0, width_, height_}; }
  /// Of the tile that holds a pixel.
  Value& at(int x, int y) { return values_[y / kTileSide * columns_ + x / kTileSide]; }
  const Value& at(int x, int y) const { return values_[y / kTileSide * columns_ + x / kTileSide]; }

 private:
  static size_t tilesIn(int pixels) { return (pixels + kTileSide - 1) / kTileSide; }

  int width_ = 0, height_ = 0;
  size_t columns_ = 0;
  std::vector<Value> values_;
};

/// Says which tiles may have changed.
using TileMask = TileGrid<uint8_t>;
/// Stands in for the pixels that a user has, at a four-thousandth of their size. 0 is unknown.
using TileHashes = TileGrid<uint32_t>;

/// Marks all tiles that a rectangle touches.
void markTiles(TileMask& mask, const Rect& rect);
/// The runs of tiles in `row`, which is one tile high, for whose left edge `marked` holds.
void addRuns(const Rect& row, const std::function<bool(int x)>& marked, std::vector<Rect>& runs);
/// All runs of marked tiles, top to bottom.
std::vector<Rect> markedRuns(const TileMask& mask);

/// Adds rows, whose first pixel is at (left, top), to the hashes of their tiles. A tile's first row starts it afresh.
void hashRows(const Rows& rows, int left, int top, TileHashes& hashes);

}  // namespace scancast
