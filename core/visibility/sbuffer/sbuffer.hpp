// The default engine. docs/internals/sbuffer.md describes its steps.
#pragma once

#include <functional>
#include <memory>

#include "core/visibility/engine.hpp"

namespace scancast {

/// The S-buffer (Barkan and Gordon, "The scanline principle", 4.2), 16 scanlines at a time.
///
/// It draws over what the band's columns already hold, so another engine can hand it the objects that it cannot draw.
class SBuffer final : public Engine {
 public:
  /// Says whether to draw an instance, given by its layer and its index there.
  using Filter = std::function<bool(uint32_t layer, uint32_t instance)>;

  SBuffer();
  ~SBuffer() override;
  void begin(const Sweep& sweep, const Rect& range) override { begin(sweep, range, nullptr); }
  void begin(const Sweep& sweep, const Rect& range, Filter filter);
  void draw(Band& band) override;
  void takeCounters(Counters& counters) override;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace scancast
