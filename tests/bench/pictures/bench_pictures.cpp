// What each way of smoothing, and each pass, costs at 1280x720 on one thread, and how close it comes.
// usage: bench_pictures [MODEL [WALK.json]]
#include <fmt/core.h>

#include <ctime>

#include "core/image/jpeg_sink.hpp"
#include "core/import/import.hpp"
#include "core/render/frame.hpp"
#include "tests/bench/frames/scenes.hpp"
#include "tests/support/pictures.hpp"

namespace scancast::pictures {
namespace {

constexpr int kViews = 4, kRounds = 5, kLarger = 8;

/// Averages the light of `kLarger` x `kLarger` pixels into one.
class Reducer final : public RowSink {
 public:
  explicit Reducer(const View& view) : width_(view.width), height_(view.height), sums_(width_ * height_, vec3(0)) {
    for (int level = 0; level < 256; ++level) light_[level] = toLinear(level / 255.0F) / (kLarger * kLarger);
  }
  void write(const Rows& rows) override {
    for (int row = 0; row < rows.count; ++row, ++rowsIn_) {
      const uint8_t* pixel = rows.pixels + row * rows.stride;
      for (int x = 0; x < rows.width; ++x, pixel += 4) {
        sums_[rowsIn_ / kLarger * width_ + x / kLarger] += vec3(light_[pixel[0]], light_[pixel[1]], light_[pixel[2]]);
      }
    }
  }
  Canvas picture() const {
    return {width_, height_, [this](int x, int y) { return encoded(sums_[y * width_ + x]); }};
  }

 private:
  int width_, height_, rowsIn_ = 0;
  std::vector<vec3> sums_;
  std::array<float, 256> light_;
};

class Bench {
 public:
  Bench(std::shared_ptr<const Scene> scene, const bench::Walk& walk) : scene_(std::move(scene)) {
    for (int index = 0; index < kViews; ++index) poses_.push_back(walk[index * walk.size() / kViews]);
  }

  void compareSmoothing() {
    const View plain{.samples = 1, .shadows = false};
    std::vector<Canvas> truths;
    for (const Pose& pose : poses_) {
      Reducer reducer(plain);
      draw({.view = {.width = kLarger * plain.width, .height = kLarger * plain.height, .samples = 1, .shadows = false}},
           pose, reducer);
      truths.push_back(reducer.picture());
    }
    fmt::print(
        "| smoothing | CPU | times one sample | dB | shading calls a pixel |\n| --- | --- | --- | --- | --- |\n");
    for (const int samples : {1, 2, 3, 4, 0}) {
      FrameRequest request{.view = plain, .streamed = true};
      const FrameRequest single = request;
      request.view.samples = samples == 0 ? 4 : samples;
      request.view.antialiasing = samples == 0 ? Antialiasing::ABuffer : Antialiasing::Supersample;
      const auto [cost, oneSample] = milliseconds<2>({request, single});
      takeShadingCalls();
      double decibels = 0;
      for (int index = 0; index < kViews; ++index) {
        Canvas picture;
        draw(request, poses_[index], picture);
        decibels += psnr(picture, truths[index]) / kViews;
      }
      fmt::print("| {} | {:.1f} ms | {:.1f} | {:.1f} | {:.2f} |\n",
                 samples == 0 ? "A-buffer" : fmt::format("{0}x{0}", samples), cost, cost / oneSample, decibels,
                 takeShadingCalls() / (kViews * plain.width * plain.height));
    }
  }

  void comparePasses() {
    fmt::print("\n| pass | CPU |\n| --- | --- |\n");
    for (const auto& [name, pass] :
         {std::pair{"quick", Pass::Quick}, {"smooth", Pass::Smooth}, {"final", Pass::Final}}) {
      fmt::print("| {} | {:.1f} ms |\n", name, milliseconds<1>({FrameRequest{.pass = pass, .streamed = true}})[0]);
    }
  }

 private:
  void draw(FrameRequest request, const Pose& pose, RowSink& sink) {
    request.scene = scene_;
    request.view.pose = pose;
    renderer_.render(makeFrame(request), {0, 0, request.view.width, request.view.height}, sink);
  }

  /// The mean over the views and rounds, with JPEG. The requests take turns, so that noise hits them alike.
  template <size_t kCount>
  std::array<double, kCount> milliseconds(const std::array<FrameRequest, kCount>& requests) {
    std::array<double, kCount> means{};
    for (int round = -1; round < kRounds; ++round) {
      for (size_t index = 0; index < kCount; ++index) {
        const FrameRequest& request = requests[index];
        const std::clock_t start = std::clock();
        for (const Pose& pose : poses_) {
          jpeg_.begin(request.view.width, request.view.height, 80, [](std::span<const uint8_t>) {});
          draw(request, pose, jpeg_);
        }
        // The first round only warms up.
        if (round >= 0) means[index] += 1000.0 * (std::clock() - start) / CLOCKS_PER_SEC / (kViews * kRounds);
      }
    }
    return means;
  }

  double takeShadingCalls() {
    Counters counters;
    renderer_.takeCounters(counters);
    return counters["shading_calls"];
  }

  std::shared_ptr<const Scene> scene_;
  bench::Walk poses_;
  Renderer renderer_;
  JpegSink jpeg_;
};

}  // namespace
}  // namespace scancast::pictures

int main(int count, char** arguments) try {
  using namespace scancast;
  const Model model = prepareModel(count > 1 ? importModel(arguments[1]) : makeMuseum());
  pictures::Bench bench(model.scene, count > 2 ? bench::readWalk(arguments[2]) : bench::lookAround(model.start));
  bench.compareSmoothing();
  bench.comparePasses();
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
