#include "tests/bench/frames/steps.hpp"

namespace scancast::bench {

namespace {

View viewFrom(const Pose& pose) {
  return {.pose = pose, .width = kWidth, .height = kHeight, .samples = 1, .shadows = false, .background = 0};
}

}  // namespace

void Steps::findSurfaces(const Pose& pose) {
  const bool coarse = !exact_ && nextPass(*scene_, viewFrom(pose), Pass::Quick).has_value();
  const Sweep sweep{
      .scene = scene_, .camera = Camera(pose, kWidth, kHeight, scene_->bounds()), .detail = coarse ? 1.0F : 0.0F};
  engine_->begin(sweep, {0, 0, kWidth, kHeight});
  for (int top = 0; top < kHeight; top += kBandRows) {
    band_.reset(0, top, kWidth);
    engine_->draw(band_);
  }
}

void Steps::shade(const Pose& pose) {
  struct Discard final : RowSink {
    void write(const Rows&) override {}
  } discard;
  render(pose, discard);
}

void Steps::encode(const Pose& pose) {
  bytes_.clear();
  jpeg_.begin(kWidth, kHeight, kQuality, bytes_);
  render(pose, jpeg_);
}

Counters Steps::takeCounters() {
  Counters counters;
  engine_->takeCounters(counters);
  return counters;
}

void Steps::render(const Pose& pose, RowSink& sink) {
  renderer_.render(makeFrame({.scene = scene_, .view = viewFrom(pose), .pass = Pass::Quick, .streamed = !exact_}),
                   {0, 0, kWidth, kHeight}, sink);
}

}  // namespace scancast::bench
