#include <algorithm>
#include <cmath>

#include "tests/bench/engines/experiments.hpp"

namespace scancast {
namespace {

/// Calls `use(band)` for each band of a picture. The sweep is a copy, so nothing of an earlier picture is in it.
template <class Use>
void sweepPicture(Engine& engine, const Sweep& original, Band& band, Use use) {
  const auto sweep = std::make_unique<const Sweep>(original);
  const Camera& camera = sweep->camera;
  engine.begin(*sweep, {0, 0, camera.width(), camera.height()});
  for (int top = 0; top < camera.height(); top += kBandRows) {
    band.reset(0, top, camera.width());
    engine.draw(band);
    use(band);
  }
}

std::vector<double> depthsOf(Engine& engine, const Sweep& sweep) {
  std::vector<double> depths;
  Band band;
  sweepPicture(engine, sweep, band, [&](const Band& drawn) {
    for (const Column& column : drawn.columns) {
      for (const float nearness : column.nearness) depths.push_back(nearness > 0 ? sweep.camera.depth(nearness) : 0);
    }
  });
  return depths;
}

}  // namespace

Timing timeEngine(const std::unique_ptr<Engine>& engine, const Sweep& sweep) {
  Band band;
  const auto picture = [&] { sweepPicture(*engine, sweep, band, [](const Band&) {}); };
  Timing timing{.first = millisecondsOf(picture)};
  engine->takeCounters(timing.counters);

  std::vector<double> times;
  for (double total = 0; total < 300; total += times.back()) times.push_back(millisecondsOf(picture));
  std::ranges::sort(times);
  timing.later = times[(times.size() - 1) / 2];

  const std::vector<double> depths = depthsOf(*engine, sweep),
                            truth = depthsOf(*makeEngine(EngineKind::SBuffer), sweep);
  size_t agreeing = 0;
  for (size_t index = 0; index < truth.size(); ++index) {
    agreeing += std::abs(depths[index] - truth[index]) <= 1e-3 * truth[index];
  }
  timing.agreement = static_cast<double>(agreeing) / static_cast<double>(truth.size());
  return timing;
}

}  // namespace scancast
