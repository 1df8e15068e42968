// What sessions, streams and routes share, and the way back to the loop from other threads.
#pragma once

#include "core/error.hpp"
#include "server/metrics.hpp"
#include "server/net/loop.hpp"
#include "server/pool/preparers.hpp"
#include "server/pool/thread_pool.hpp"
#include "server/pool/worker_pool.hpp"
#include "server/serve.hpp"
#include "server/stream/link/auto_quality.hpp"

namespace scancast {

/// The threads and counters that all parts of a server share.
struct Services {
  explicit Services(const ServeOptions& options);
  ~Services();

  /// Throws `Error` if the operator has not allowed the view's engine.
  void checkEngine(const View& view) const;

  const bool sendsDepth;
  const std::vector<EngineKind> engines;  ///< Empty for all.
  /// Threads that may outlive the server, such as a world's, hold it weakly.
  const std::shared_ptr<Loop> loop = std::make_shared<Loop>();
  Metrics metrics;
  CrowdSize crowdSize;    ///< For the loop.
  ThreadPool queries{1};  ///< Cast rays for users.
  ThreadPool chores{1};   ///< Write uploads and list objects.
  Preparers preparation;
  WorkerPool pool;
};

/// Makes a function for any thread, which has `call(owner, arguments...)` run on the loop if the owner still exists.
template <class Owner, class Call>
auto viaLoop(const Services& services, std::weak_ptr<Owner> owner, Call call) {
  return [weakLoop = std::weak_ptr(services.loop), owner = std::move(owner), call](auto... arguments) {
    const auto loop = weakLoop.lock();
    if (!loop) return;
    loop->post([owner, call, ... moved = std::move(arguments)]() mutable {
      if (const auto alive = owner.lock()) std::invoke(call, *alive, std::move(moved)...);
    });
  };
}

/// What to tell a user of any exception.
Error asError(const std::exception_ptr& exception);

}  // namespace scancast
