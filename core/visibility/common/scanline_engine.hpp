// The base of the engines that work one scanline at a time.
#pragma once

#include "core/visibility/common/handover.hpp"
#include "core/visibility/common/scanline.hpp"

namespace scancast {

/// An engine that draws opaque faces one scanline at a time. The S-buffer then adds to the same band the instances
/// that were handed over, and the counter `instances_handed_to_sbuffer` says how many they were.
class ScanlineEngine : public Engine {
 public:
  void begin(const Sweep& sweep, const Rect& range) final;
  void draw(Band& band) final;
  void takeCounters(Counters& counters) final;

 protected:
  /// Prepares the picture, unless another worker has, and sets up the tables for a range. The result must last as
  /// long as the sweep.
  virtual const Handover& start(const Sweep& sweep, const Rect& range) = 0;
  /// Draws into an empty scanline. They come top to bottom, from the range's first, and none is left out.
  virtual void drawScanline(Scanline& line) = 0;

  /// A count for `--stats`, to add to. The reference lasts as long as the engine.
  uint64_t& counter(const char* name) { return counters_[name]; }

 private:
  const Sweep* sweep_ = nullptr;
  std::unique_ptr<SBuffer> sbuffer_;  ///< Made when it is first needed.
  bool handsOver_ = false;
  Counters counters_;
};

}  // namespace scancast
