// The unit of work that the worker pool schedules, and what it may borrow from a worker.
#pragma once

#include <atomic>
#include <cstdint>
#include <exception>
#include <map>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

#include "core/render/frame.hpp"
#include "core/scene/derived.hpp"

namespace scancast {

/// What a job borrows from the worker that runs it.
struct Workspace {
  Renderer renderer;
  Derived tools;  ///< Encoders and buffers, one of each type, made on first use.
};

enum class Urgency : uint8_t {
  Moving,      ///< Someone waits for it to see where they are.
  Background,  ///< Refinement, changes seen while standing still, and image URLs.
};

/// The CPU time that one user has had, on the pool's virtual clocks. Only the pool touches it.
struct Account {
  double spent[2] = {0, 0};  ///< By `Urgency`.
};

/// Work in parts, such as the ranges of scanlines of one picture. Parts run on any workers in any order, and are then
/// delivered in order.
class Job {
 public:
  struct Traits {
    std::shared_ptr<Account> account;
    Urgency urgency = Urgency::Background;
    size_t parts = 1;
    size_t lookahead = 1;            ///< The most parts that are begun and not delivered. With 1 they run one by one.
    bool slow = false;               ///< It may prepare for seconds. Such jobs never take all workers.
    std::weak_ptr<const Job> after;  ///< It waits until all parts of that job have begun.
    uint64_t memory = 0;             ///< What it holds from its beginning to its end, out of the pool's budget.
    /// If it costs roughly what such jobs usually do, its account is charged just that, so that their users take turns.
    bool takesEvenTurns = false;
  };

  explicit Job(Traits traits) : traits_(std::move(traits)), states_(traits_.parts, PartState::Open) {}
  virtual ~Job() = default;

  const Traits& traits() const { return traits_; }
  const std::atomic<bool>& cancelled() const { return cancelled_; }

 protected:
  /// Returns false if the part has to be run again. What it throws ends the job.
  virtual bool run(size_t part, Workspace& workspace) = 0;
  /// Calls never overlap. What it throws ends the job.
  virtual void deliver(size_t /*part*/) {}
  /// The last call, unless the job was cancelled. `error` is null if all parts were delivered.
  virtual void finish(std::exception_ptr error) = 0;
  /// What it has cost. For `finish`.
  double cpuSeconds() const { return cpuSeconds_; }

 private:
  friend class WorkerPool;
  enum class PartState : uint8_t { Open, Running, Done };
  using Queue = std::multimap<double, std::shared_ptr<Job>>;

  /// The part for a worker whose last one was `previous`, if there is any to run now.
  std::optional<size_t> nextPart(std::optional<size_t> previous = std::nullopt) const;
  bool hasOpenParts() const;

  Traits traits_;
  const bool pipelined_ = !traits_.after.expired();  ///< It follows another job closely, as the next will follow it.
  std::atomic<bool> cancelled_{false};
  // The pool's lock guards the rest.
  std::vector<PartState> states_;
  std::optional<Queue::iterator> place_;
  size_t delivered_ = 0;
  int workers_ = 0, holds_ = 0;
  bool started_ = false, delivering_ = false;
  double cpuSeconds_ = 0;
  std::exception_ptr error_;
};

}  // namespace scancast
