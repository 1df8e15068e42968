// Client streams without a socket, and a clock that tests move by hand.
#pragma once

#include "server/stream/client_stream.hpp"
#include "server/stream/live_scene.hpp"
#include "tests/server/support/served.hpp"

namespace scancast {

inline Clock::time_point atMilliseconds(int milliseconds) {
  return Clock::time_point(std::chrono::milliseconds(1'000'000 + milliseconds));
}

/// A stream whose display counts what it gets, and sends none of it on if it is stalled.
class CountingStream final : public Display {
 public:
  explicit CountingStream(const StreamRequest& request = {1, 640, 360}) { stream.setRequest(request); }

  void showStrip(const StripHeader& header, const Bytes& payload) override {
    strips.push_back(header);
    bytes += payload.size();
  }
  size_t backlog() const override { return stalled ? bytes : 0; }
  void showError(uint32_t /*seq*/, const Error& error) override { ADD_FAILURE() << error.what(); }

  Metrics metrics;
  ClientStream stream{*this, metrics, false};
  std::vector<StripHeader> strips;
  size_t bytes = 0;
  bool stalled = false;
};

inline std::shared_ptr<const Snapshot> twoWallsSnapshot() {
  const auto model = std::make_shared<const Model>(twoWalls());
  return std::make_shared<const Snapshot>(
      Snapshot{.model = model, .scene = model->scene, .notes = std::make_shared<std::vector<Note>>()});
}

}  // namespace scancast
