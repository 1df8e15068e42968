// Depth pictures as files in the Portable Float Map format.
#pragma once

#include "core/image/row_sink.hpp"

namespace scancast {

/// Writes a grey PFM. The format stores rows bottom to top, so each goes straight to its place in the file.
class PfmSink final : public DepthSink {
 public:
  /// Puts bytes at an offset in the file, as `pwrite` does. The first rows lie far beyond the file's end.
  using WriteAt = std::function<void(uint64_t offset, std::span<const uint8_t> bytes)>;

  PfmSink(int width, int height, WriteAt output);
  void write(std::span<const float> row) override;

 private:
  WriteAt output_;
  uint64_t rowEnd_;  ///< Where the next row ends.
};

}  // namespace scancast
