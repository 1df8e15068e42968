// The JPEG encoder, libjpeg-turbo, as a sink for rows.
#pragma once

#include <memory>
#include <vector>

#include "core/image/row_sink.hpp"

namespace scancast {

/// Encodes rows as a baseline JPEG while they arrive. One sink serves any number of pictures, one after another.
/// A picture is complete when its last row has been written. Failures throw `Error`.
class JpegSink final : public RowSink {
 public:
  static constexpr int kLargestSide = 65500;
  /// From this quality on, colour keeps its full resolution. Below it, colour is halved both ways.
  static constexpr int kFullColourQuality = 90;

  JpegSink();
  ~JpegSink() override;

  /// Starts a picture, and abandons the last one if it is not complete. Bytes leave in pieces of at most 32 KiB.
  void begin(int width, int height, int quality, WriteBytes output);
  /// The same, but appends to `output`, which must last until the picture is complete or abandoned.
  void begin(int width, int height, int quality, std::vector<uint8_t>& output);
  void write(const Rows& rows) override;
  bool complete() const;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace scancast
