#include "core/image/jpeg_blocks.hpp"

#include <bit>
#include <cstring>

namespace scancast {
namespace {

/// No change of the mean, and the end of the block, in the standard tables: four times for luma and twice for colour.
constexpr uint32_t kRepeatBits = 0x28A28A00;
/// The library holds back up to 64 bits, so after this many repeats its last four bytes lie within them.
constexpr int kRepeatsBeforeCopying = 3;

/// The bits by which `8 * kWords` bytes of any row differ from the first byte.
template <size_t kWords, size_t kRows>
uint64_t variation(const std::array<uint8_t*, kRows>& rows, int left, size_t step = 1) {
  const uint64_t first = rows[0][left] * uint64_t{0x0101010101010101};
  uint64_t differences = 0;
  for (size_t row = 0; row < kRows; row += step) {
    std::array<uint64_t, kWords> words;
    std::memcpy(words.data(), rows[row] + left, sizeof words);
    for (const uint64_t word : words) differences |= word ^ first;
  }
  return differences;
}

/// -1 if the block has several.
int32_t onlyColour(const BlockRow& row, int left) {
  if (variation<2>(row.luma, left, BlockRow::kSide - 1) != 0) return -1;
  if ((variation<2>(row.luma, left) | variation<1>(row.blue, left / 2) | variation<1>(row.red, left / 2)) != 0)
    return -1;
  return row.luma[0][left] << 16 | row.blue[0][left / 2] << 8 | row.red[0][left / 2];
}

}  // namespace

void JpegBlocks::start(jpeg_compress_struct& codec, uint8_t* file) {
  codec_ = &codec;
  file_ = file;
  width_ = codec.image_width;
  height_ = codec.image_height;
  colour_ = -1;
  const auto blocks = [](unsigned side) { return (side + BlockRow::kSide - 1) / BlockRow::kSide; };
  const unsigned columnHeight = blocks(width_) * blocks(height_) * BlockRow::kSide;
  singly_ = columnHeight <= JPEG_MAX_DIMENSION;
  if (singly_) {
    codec.image_width = BlockRow::kSide;
    codec.image_height = columnHeight;
  }
  jpeg_start_compress(&codec, TRUE);
}

void JpegBlocks::write(const BlockRow& row) {
  if (!singly_) return encode(row, 0);
  for (int left = 0; left < static_cast<int>(width_); left += BlockRow::kSide) {
    const int32_t colour = onlyColour(row, left);
    repeats_ = colour >= 0 && colour == colour_ ? repeats_ + 1 : 0;
    colour_ = colour;
    if (repeats_ > kRepeatsBeforeCopying && copyRepeat()) continue;
    encode(row, left);
    if (codec_->next_scanline == BlockRow::kSide) correctHeader();
  }
}

void JpegBlocks::finish() {
  codec_->next_scanline = codec_->image_height;  // The library has not counted the copies.
  jpeg_finish_compress(codec_);
}

void JpegBlocks::encode(BlockRow row, int left) {
  for (uint8_t*& samples : row.luma) samples += left;
  for (uint8_t*& samples : row.blue) samples += left / 2;
  for (uint8_t*& samples : row.red) samples += left / 2;
  JSAMPARRAY components[] = {row.luma.data(), row.blue.data(), row.red.data()};
  jpeg_write_raw_data(codec_, components, BlockRow::kSide);
}

void JpegBlocks::correctHeader() {
  constexpr uint8_t kStartOfFrame = 0xC0;
  uint8_t* segment = file_ + 2;
  while (segment[1] != kStartOfFrame) segment += 2 + (segment[2] << 8 | segment[3]);
  uint8_t* size = segment + 5;
  for (const unsigned side : {height_, width_}) {
    *size++ = side >> 8;
    *size++ = side & 255;
  }
}

bool JpegBlocks::copyRepeat() {
  jpeg_destination_mgr& destination = *codec_->dest;
  uint8_t* next = destination.next_output_byte;
  if (next - file_ < 4 || destination.free_in_buffer <= 4) return false;
  // The bits need not begin with a byte. A library that wrote others is left to go on by itself.
  const uint32_t last = uint32_t{next[-4]} << 24 | next[-3] << 16 | next[-2] << 8 | next[-1];
  for (int tries = 0; std::rotl(last, turn_) != kRepeatBits; turn_ = (turn_ + 1) % 32) {
    if (++tries == 32) return false;
  }
  std::memcpy(next, next - 4, 4);
  destination.next_output_byte += 4;
  destination.free_in_buffer -= 4;
  return true;
}

}  // namespace scancast
