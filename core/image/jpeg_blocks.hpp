// Hands a JPEG's blocks of 16 x 16 pixels to libjpeg, and spares it the runs of one colour.
#pragma once

#include <array>
#include <cstdint>
#include <cstdio>  // jpeglib.h needs it first.

#include <jpeglib.h>

namespace scancast {

/// One row of blocks in YCbCr 4:2:0.
struct BlockRow {
  static constexpr int kSide = 16;

  std::array<uint8_t*, kSide> luma;
  std::array<uint8_t*, kSide / 2> blue, red;
};

/// A JPEG's data is one sequence of blocks, whatever its shape. So the library is told of a picture one block wide,
/// which lets it take them singly, and the header is corrected. A block of the same one colour as the last is always
/// the same 32 bits; once the library has written those a few times, they are copied. The file is the one that the
/// library would have written alone.
class JpegBlocks {
 public:
  /// Starts the compression of raw data. `file` is where the destination puts its first byte; the header must fit.
  void start(jpeg_compress_struct& codec, uint8_t* file);
  void write(const BlockRow& row);
  void finish();

 private:
  void encode(BlockRow row, int left);
  void correctHeader();
  bool copyRepeat();

  jpeg_compress_struct* codec_ = nullptr;
  uint8_t* file_ = nullptr;
  unsigned width_ = 0, height_ = 0;
  bool singly_ = false;  ///< Not if the blocks are too many for one column.
  int32_t colour_ = -1;  ///< Of the last block, if it had only one.
  int repeats_ = 0;
  int turn_ = 0;  ///< By how many bits the repeats lie off the start of four bytes.
};

}  // namespace scancast
