// Holds a range of rows until those above it have been written.
#pragma once

#include <vector>

#include "core/image/row_sink.hpp"

namespace scancast {

/// Appends rows to a vector, without gaps between them.
class RowBuffer final : public RowSink {
 public:
  explicit RowBuffer(std::vector<uint8_t>& pixels) : pixels_(pixels) {}

  void write(const Rows& rows) override {
    for (int row = 0; row < rows.count; ++row) {
      const uint8_t* first = rows.pixels + row * rows.stride;
      pixels_.insert(pixels_.end(), first, first + size_t{4} * rows.width);
    }
  }

 private:
  std::vector<uint8_t>& pixels_;
};

}  // namespace scancast
