// Counts an engine's work against its limits, and refuses a picture that passes one.
#pragma once

#include <atomic>
#include <cstdint>
#include <utility>
#include <variant>

#include "core/error.hpp"
#include "core/scene/derived.hpp"

namespace scancast {

/// While it lives, each `Budget` that is spent on this thread also ends its work once `cancelled` is set.
class CancelScope {
 public:
  explicit CancelScope(const std::atomic<bool>& cancelled) : outer_(std::exchange(current_, &cancelled)) {}
  CancelScope(const CancelScope&) = delete;
  CancelScope& operator=(const CancelScope&) = delete;
  ~CancelScope() { current_ = outer_; }

  static bool cancelled() { return current_ && current_->load(std::memory_order_relaxed); }

 private:
  static inline thread_local const std::atomic<bool>* current_ = nullptr;
  const std::atomic<bool>* outer_;
};

/// A limit of one engine. Work is counted, not timed, so a scene is refused on every machine or on none.
class Budget {
 public:
  /// `things` names what is counted, in the plural.
  Budget(const char* engine, uint64_t limit, const char* things, const std::atomic<bool>* cancelled = nullptr)
      : engine_(engine), things_(things), limit_(limit), cancelled_(cancelled) {}

  /// Throws `Error` once more than the limit is spent, or `cancelled` is set.
  void spend(uint64_t amount) {
    spent_ += amount;
    if (spent_ > limit_ || (cancelled_ && *cancelled_) || CancelScope::cancelled()) refuse();
  }
  uint64_t spent() const { return spent_; }

 private:
  [[noreturn]] void refuse() const;

  const char *engine_, *things_;
  uint64_t limit_, spent_ = 0;
  const std::atomic<bool>* cancelled_;
};

/// Like `Derived::get`, but a refusal is kept too, so that the work that led to it is not done again.
template <class T, class Make>
const T& prepareOnce(const Derived& derived, Make make) {
  using Outcome = std::variant<T, Error>;
  const Outcome& outcome = derived.get<Outcome>([&]() -> Outcome {
    try {
      return make();
    } catch (const Error& error) {
      if (error.code() == "cancelled") throw;  // Someone else may still want it.
      return error;
    }
  });
  if (const Error* refusal = std::get_if<Error>(&outcome)) throw Error(*refusal);
  return std::get<T>(outcome);
}

}  // namespace scancast
