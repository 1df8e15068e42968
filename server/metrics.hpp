// Counters and histograms for Prometheus. docs/limits.md lists them.
#pragma once

#include <cstddef>
#include <memory>
#include <string>

namespace scancast {

struct StorageHealth;

/// What `/metrics` tells. None of it names a user or a scene.
class Metrics {
 public:
  enum class Count { Frames, AbandonedFrames, Bytes, Edits, RefusedEdits, RefusedUsers, BadMessages, Requests };
  enum class Time { FrameCpu, Frame, Lag };
  /// What is looked up when someone asks.
  struct Levels {
    size_t users, connections, jobs, frameMemory = 0;
  };

  Metrics();
  ~Metrics();

  void add(Count count, double amount = 1);
  void observe(Time time, double seconds);
  /// In the text format of Prometheus.
  std::string text(const Levels& levels, const StorageHealth& storage);

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace scancast
