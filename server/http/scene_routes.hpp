// The routes that describe what is in a scene: its objects, tree, storeys, notes and published views.
#pragma once

#include <atomic>
#include <span>

#include "server/http/answers.hpp"
#include "server/services.hpp"
#include "server/world/world.hpp"

namespace scancast {

/// A long list takes as long as many frames, so all answers are made off the loop. It lives on the loop.
class SceneRoutes {
 public:
  static constexpr size_t kMostWaitingLists = 32, kMostWaitingExports = 4;

  explicit SceneRoutes(Services& services) : services_(services) {}
  SceneRoutes(const SceneRoutes&) = delete;
  SceneRoutes& operator=(const SceneRoutes&) = delete;
  ~SceneRoutes() { closing_ = true; }

  /// `path` follows the scene's name. Returns false if it is not one of these routes. Throws `Error`.
  bool answer(const Call& call, const World& world, std::span<const std::string> path);

 private:
  struct Queue {
    ThreadPool& threads;
    size_t most, waiting = 0;
  };
  using MakeBody = std::function<std::string()>;

  void answerLater(const Call& call, Queue& queue, ResponseHead head, MakeBody make);
  std::string renderPng(const Snapshot& snapshot, const View& view);

  Services& services_;
  std::atomic<bool> closing_ = false;
  ThreadPool exporter_{1};
  Queue lists_{services_.chores, kMostWaitingLists}, exports_{exporter_, kMostWaitingExports};
};

}  // namespace scancast
