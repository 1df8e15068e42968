#include "tests/bench/stages.hpp"

namespace scancast::bench {

void Stages::findSurfaces(const Pose& pose) {
  const Sweep sweep{
      .scene = scene_, .camera = Camera(pose, kWidth, kHeight, scene_->bounds()), .detail = exact_ ? 0.0F : 1.0F};
  engine_->begin(sweep, {0, 0, kWidth, kHeight});
  for (int top = 0; top < kHeight; top += kBandRows) {
    band_.reset(0, top, kWidth);
    engine_->draw(band_);
  }
}

void Stages::shade(const Pose& pose) {
  struct Discard final : RowSink {
    void write(const Rows&) override {}
  } discard;
  render(pose, discard);
}

void Stages::encode(const Pose& pose) {
  bytes_.clear();
  jpeg_.begin(kWidth, kHeight, kQuality, bytes_);
  render(pose, jpeg_);
}

Counters Stages::takeCounters() {
  Counters counters;
  engine_->takeCounters(counters);
  return counters;
}

void Stages::render(const Pose& pose, RowSink& sink) {
  const View view{.pose = pose, .width = kWidth, .height = kHeight, .samples = 1, .shadows = false, .background = 0};
  renderer_.render(makeFrame({.scene = scene_, .view = view, .pass = Pass::Quick, .streamed = !exact_}),
                   {0, 0, kWidth, kHeight}, sink);
}

}  // namespace scancast::bench
