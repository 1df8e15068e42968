// The PNG encoder, libpng, as a sink for rows.
#pragma once

#include <memory>

#include "core/image/row_sink.hpp"

namespace scancast {

/// Encodes the rows of one picture as an sRGB PNG while they arrive. The picture is complete when its last row has
/// been written. Failures throw `Error`.
class PngSink final : public RowSink {
 public:
  PngSink(int width, int height, WriteBytes output);
  ~PngSink() override;
  void write(const Rows& rows) override;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace scancast
