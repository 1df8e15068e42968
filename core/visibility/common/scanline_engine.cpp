#include "core/visibility/common/scanline_engine.hpp"

#include <utility>

namespace scancast {

void ScanlineEngine::begin(const Sweep& sweep, const Rect& range) {
  sweep_ = &sweep;
  const Handover& handover = start(sweep, range);
  // Of all the workers on a picture, the first counts.
  struct Counted {};
  sweep.derived.get<Counted>([&] {
    counter("instances_handed_to_sbuffer") += handover.handedOverCount();
    return Counted();
  });
  handsOver_ = handover.handedOverCount() > 0;
  if (!handsOver_) return;
  if (!sbuffer_) sbuffer_ = std::make_unique<SBuffer>();
  sbuffer_->begin(sweep, range,
                  [&handover](uint32_t layer, uint32_t instance) { return handover.handedOver(layer, instance); });
}

void ScanlineEngine::draw(Band& band) {
  for (int row = band.top; row < std::min(band.top + kBandRows, sweep_->camera.height()); ++row) {
    Scanline line(band, row, sweep_->camera.coplanarSteps());
    drawScanline(line);
  }
  if (handsOver_) sbuffer_->draw(band);
}

void ScanlineEngine::takeCounters(Counters& counters) {
  for (auto& [name, count] : counters_) counters[name] += std::exchange(count, 0);
  if (sbuffer_) sbuffer_->takeCounters(counters);
}

}  // namespace scancast
