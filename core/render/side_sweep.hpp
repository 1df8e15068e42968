// A second sweep that runs beside a picture's own, band by band: for ghosts, the selection, or the depths of a scan.
#pragma once

#include <memory>

#include "core/visibility/engine.hpp"

namespace scancast {

/// It always uses the S-buffer, and takes no memory until it is begun.
class SideSweep {
 public:
  /// The range's left and top are multiples of 16. It may be empty.
  void begin(const Sweep& sweep, const Rect& range) {
    range_ = range;
    if (range.empty()) return;
    if (!engine_) engine_ = makeEngine(EngineKind::SBuffer);
    engine_->begin(sweep, range);
  }

  /// Null outside the range. Bands come top to bottom.
  const Band* draw(int top) {
    if (range_.empty() || top < range_.top || top >= range_.bottom) return nullptr;
    band_.reset(range_.left, top, range_.width());
    engine_->draw(band_);
    return &band_;
  }

 private:
  Rect range_;
  std::unique_ptr<Engine> engine_;
  Band band_;
};

}  // namespace scancast
