// How a job gives up its worker rather than wait.
#pragma once

#include <functional>

namespace scancast {

/// Thrown by a job that would have to wait for slow, shared preparation. Call `prepare` on a thread that may block,
/// then run the job again, or just its rows not yet written. Several jobs may prepare the same thing at once: it
/// is done once. `prepare` keeps alive what it needs and does not throw.
struct Postponed {
  std::function<void()> prepare;
};

}  // namespace scancast
