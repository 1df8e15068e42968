#include "core/image/jpeg_sink.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cassert>
#include <utility>

#include "core/image/jpeg_blocks.hpp"
#include "core/image/jpeg_errors.hpp"
#include "core/image/row_kernels.hpp"

namespace scancast {

struct JpegSink::State {
  static constexpr int kBlockRows = BlockRow::kSide;

  jpeg_compress_struct codec{};
  jpeg_error_mgr errors{};
  jpeg_destination_mgr destination{};
  std::array<uint8_t, 32768> bytes;
  WriteBytes output;
  int width = 0, rowsLeft = 0;

  // One row of blocks, as planes.
  std::vector<uint8_t> planes;
  BlockRow blockRow;
  JpegBlocks blocks;
  int planeRows = 0;
  std::vector<uint8_t> unpaired;  ///< A row that waits for the one below it.

  void flush(size_t count) {
    destination.next_output_byte = bytes.data();
    destination.free_in_buffer = bytes.size();
    if (count > 0) output({bytes.data(), count});
  }

  void layOutPlanes() {
    const size_t stride = (width + 127) / 128 * 128;
    planes.resize(stride * kBlockRows * 3 / 2 + 64);
    uint8_t* next = planes.data() + (-reinterpret_cast<uintptr_t>(planes.data()) & 63);
    for (uint8_t*& row : blockRow.luma) row = std::exchange(next, next + stride);
    for (uint8_t*& row : blockRow.blue) row = std::exchange(next, next + stride / 2);
    for (uint8_t*& row : blockRow.red) row = std::exchange(next, next + stride / 2);
    planeRows = 0;
    unpaired.clear();
  }

  void addPair(const uint8_t* upper, const uint8_t* lower) {
    const auto& [luma, blue, red] = blockRow;
    toYCbCr(upper, lower, width, {luma[planeRows], luma[planeRows + 1], blue[planeRows / 2], red[planeRows / 2]});
    planeRows += 2;
    if (planeRows < kBlockRows) return;
    blocks.write(blockRow);
    planeRows = 0;
  }

  /// Converts and halves colour here, which is several times quicker than in the library.
  void writePlanes(const Rows& rows) {
    const auto row = [&](int index) { return rows.pixels + index * rows.stride; };
    int index = 0;
    if (!unpaired.empty()) addPair(unpaired.data(), row(index++));
    unpaired.clear();
    for (; index + 1 < rows.count; index += 2) addPair(row(index), row(index + 1));
    const uint8_t* last = row(rows.count - 1);
    if (rowsLeft > 0) {
      if (index < rows.count) unpaired.assign(last, last + 4 * width);
      return;
    }
    if (index < rows.count) addPair(last, last);
    while (planeRows > 0) addPair(last, last);
  }

  void writeScanlines(const Rows& rows) {
    for (int index = 0; index < rows.count; ++index) {
      auto* row = const_cast<uint8_t*>(rows.pixels + index * rows.stride);
      jpeg_write_scanlines(&codec, &row, 1);
    }
  }
};

JpegSink::JpegSink() : state_(std::make_unique<State>()) {
  jpeg_compress_struct& codec = state_->codec;
  codec.err = throwingErrors(state_->errors);
  jpeg_create_compress(&codec);
  codec.client_data = state_.get();
  codec.dest = &state_->destination;
  codec.dest->init_destination = [](j_compress_ptr owner) { static_cast<State*>(owner->client_data)->flush(0); };
  codec.dest->empty_output_buffer = [](j_compress_ptr owner) -> boolean {
    auto* state = static_cast<State*>(owner->client_data);
    state->flush(state->bytes.size());
    return TRUE;
  };
  codec.dest->term_destination = [](j_compress_ptr owner) {
    auto* state = static_cast<State*>(owner->client_data);
    state->flush(state->bytes.size() - owner->dest->free_in_buffer);
  };
  codec.in_color_space = JCS_EXT_RGBX;
  codec.input_components = 4;
  jpeg_set_defaults(&codec);
}

JpegSink::~JpegSink() {
  jpeg_destroy_compress(&state_->codec);
}

void JpegSink::begin(int width, int height, int quality, WriteBytes output) {
  if (std::min(width, height) < 1 || std::max(width, height) > kLargestSide) {
    throw Error("bad_size", fmt::format("a JPEG has 1 to {} pixels a side, not {}x{}", kLargestSide, width, height));
  }
  jpeg_compress_struct& codec = state_->codec;
  jpeg_abort_compress(&codec);
  state_->output = std::move(output);
  state_->width = width;
  state_->rowsLeft = height;
  codec.image_width = width;
  codec.image_height = height;
  const bool halved = quality < kFullColourQuality;
  codec.raw_data_in = halved;
  codec.comp_info[0].h_samp_factor = codec.comp_info[0].v_samp_factor = halved ? 2 : 1;
  jpeg_set_quality(&codec, quality, TRUE);
  if (halved) {
    state_->layOutPlanes();
    state_->blocks.start(codec, state_->bytes.data());
  } else {
    jpeg_start_compress(&codec, TRUE);
  }
}

void JpegSink::begin(int width, int height, int quality, std::vector<uint8_t>& output) {
  begin(width, height, quality,
        [&output](std::span<const uint8_t> bytes) { output.insert(output.end(), bytes.begin(), bytes.end()); });
}

void JpegSink::write(const Rows& rows) {
  assert(rows.width == state_->width && rows.count <= state_->rowsLeft);
  if (rows.count == 0) return;
  state_->rowsLeft -= rows.count;
  if (state_->codec.raw_data_in) {
    state_->writePlanes(rows);
  } else {
    state_->writeScanlines(rows);
  }
  if (!complete()) return;
  if (state_->codec.raw_data_in) {
    state_->blocks.finish();
  } else {
    jpeg_finish_compress(&state_->codec);
  }
  state_->output = nullptr;
}

bool JpegSink::complete() const {
  return state_->rowsLeft == 0;
}

}  // namespace scancast
