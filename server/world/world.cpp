#include "server/world/world.hpp"

#include <spdlog/spdlog.h>

#include <condition_variable>
#include <deque>
#include <thread>
#include <utility>

#include "server/world/edits/advance.hpp"
#include "server/world/edits/draft.hpp"
#include "server/world/edits/journal.hpp"
#include "server/world/edits/object_table.hpp"
#include "server/world/json_values.hpp"

namespace scancast {
namespace {

using namespace std::chrono_literals;

constexpr auto kReadInterval = 500ms;  ///< For the edits of other servers, where the log gives no notice.
constexpr auto kPatience = 4s;         ///< How long an edit waits for a log that is away.

struct WaitingEdit {
  Edit edit;
  Author author;
  std::function<void(const EditOutcome&)> done;
  std::chrono::steady_clock::time_point submitted;
  bool offered = false;  ///< It has been in a draft, so finding its id in the log means success.
};

}  // namespace

/// An edit is judged against the newest snapshot and offered to the log as the next revision. Only what is then read
/// back from the log is applied, so all servers go the same way; one that has lost the race judges the edit again.
class World::State {
 public:
  State(std::string name, std::shared_ptr<const Model> model, std::shared_ptr<Journal> journal)
      : name(std::move(name)),
        journal_(std::move(journal)),
        history_(journal_->history()),
        snapshot_(makeSnapshot(std::move(model), history_)) {
    if (snapshot_->objects->warning) spdlog::warn("{}: {}", this->name, *snapshot_->objects->warning);
    guarded([&] { catchUp(); });
    watch_ = journal_->log().watch([this] {
      const std::lock_guard lock(mutex_);
      logChanged_ = true;
      wake_.notify_one();
    });
    thread_ = std::jthread([this](const std::stop_token& stop) { run(stop); });
  }

  std::shared_ptr<const Snapshot> snapshot() const {
    const std::lock_guard lock(mutex_);
    return snapshot_;
  }

  LogHealth health() const {
    const std::lock_guard lock(mutex_);
    return health_;
  }

  void submit(WaitingEdit waiting) {
    std::unique_lock lock(mutex_);
    if (waiting_.size() < kMostWaitingEdits) {
      waiting_.push_back(std::move(waiting));
      wake_.notify_one();
      return;
    }
    lock.unlock();
    waiting.done({Error("busy", "too many edits are waiting; send this one again shortly")});
  }

  const std::string name;
  Listeners<Change> listeners;
  std::atomic<bool> outdated{false};

 private:
  void run(const std::stop_token& stop) {
    while (waitForWork(stop)) {
      guarded([&] {
        catchUp();
        if (std::exchange(away_, false)) spdlog::info("{}: the edit log is back", name);
        if (!writeFailed_) setProblem("");
        while (!stop.stop_requested() && commitSome()) {
        }
      });
    }
    while (waitingAt(0)) finishFirst({Error(kUnavailable, "the scene is closing; send the edit again")});
  }

  void guarded(const std::function<void()>& work) {
    try {
      work();
    } catch (const Error& error) {
      handleFailure(error);
    } catch (const std::exception& failure) {
      handleFailure(Error("storage", failure.what()));
    }
  }

  void setProblem(const std::string& problem) {
    const std::lock_guard lock(mutex_);
    health_.problem = problem;
  }

  bool waitForWork(const std::stop_token& stop) {
    std::unique_lock lock(mutex_);
    if (away_) wake_.wait_for(lock, stop, 100ms, [] { return false; });
    wake_.wait_for(lock, stop, kReadInterval, [&] { return logChanged_ || !waiting_.empty(); });
    logChanged_ = false;
    return !stop.stop_requested();
  }

  void handleFailure(const Error& error) {
    if (!away_ && error.what() != health_.problem) spdlog::error("{}: {}", name, error.what());
    away_ = error.code() == kUnavailable;
    if (away_) writeFailed_ = false;
    setProblem(error.what());
    if (error.code() == "model_differs") outdated = true;
    const auto now = std::chrono::steady_clock::now();
    // An edit that comes in from now on gets a try of its own.
    const auto latest = away_ ? now - kPatience : now;
    while (waitingAt(0) && waitingAt(0)->submitted <= latest) finishFirst({error});
  }

  /// Others only add to the end of the queue, which leaves its entries where they are.
  WaitingEdit* waitingAt(size_t index) {
    const std::lock_guard lock(mutex_);
    return index < waiting_.size() ? &waiting_[index] : nullptr;
  }

  void finishFirst(const EditOutcome& outcome) {
    std::unique_lock lock(mutex_);
    const auto done = std::move(waiting_.front().done);
    waiting_.pop_front();
    lock.unlock();
    done(outcome);
  }

  /// Answers the first edits that need no storing, and offers those that follow. Returns false if none was left.
  bool commitSome() {
    const uint64_t revision = history_.revision();
    Draft draft(*snapshot_, history_);
    while (WaitingEdit* next = waitingAt(draft.records().size())) {
      if (!draft.canTake(next->edit)) break;
      if (const uint64_t applied = history_.revisionOf(next->edit.id)) {
        finishFirst({.repeated = next->offered ? nullptr : repeatedMessage(*next, applied)});
        continue;
      }
      try {
        draft.add(next->edit, next->author);
        next->offered = true;
      } catch (const Error& error) {
        if (!draft.records().empty()) break;  // The verdict rests on edits that are not stored yet.
        finishFirst({error});
      }
    }
    if (draft.records().empty()) return false;
    writeFailed_ = true;
    journal_->log().append(revision, draft.records());
    writeFailed_ = false;
    catchUp();
    if (history_.revision() == revision) throw Error(kUnavailable, "the edit log has not taken the edit");
    setProblem("");
    while (waitingAt(0) && waitingAt(0)->offered && history_.revisionOf(waitingAt(0)->edit.id) != 0) finishFirst({});
    compactIfDue();
    return true;
  }

  std::shared_ptr<const std::string> repeatedMessage(const WaitingEdit& waiting, uint64_t revision) const {
    const History::Recent* recent = history_.recent(revision);
    return std::make_shared<const std::string>(
        recent ? recent->record.message : jsonText(editedJson(waiting.edit, revision, waiting.author.user)));
  }

  void catchUp() {
    const Journal::Step step = journal_->catchUp([&](const Record& record) { publish(advance(*snapshot_, record)); });
    if (step == Journal::Step::ByRecords) return;
    if (step == Journal::Step::Restored) {
      spdlog::warn("{}: the edit log had lost edits, and has them back as of revision {}", name, history_.revision());
      const std::lock_guard lock(mutex_);
      ++health_.restores;
    }
    auto next = makeSnapshot(snapshot_->model, history_);
    publish({next, nullptr, {snapshot_->scene->bounds(), next->scene->bounds()}, true, true});
  }

  void publish(const Change& change) {
    std::shared_ptr<const Snapshot> replaced = change.snapshot;  // To be freed outside the lock.
    {
      const std::lock_guard lock(mutex_);
      snapshot_.swap(replaced);
    }
    listeners.tell(change);
  }

  void compactIfDue() {
    if (!history_.checkpointDue()) return;
    try {
      journal_->log().compact(history_.revision(), history_.checkpoint());
    } catch (const Error& error) {
      spdlog::warn("{}: the edit log was not compacted: {}", name, error.what());
    }
  }

  // For the world's own thread.
  std::shared_ptr<Journal> journal_;
  History& history_;
  bool away_ = false;
  bool writeFailed_ = false;  ///< A full disk can still be read, so only a write shows that all is well again.

  mutable std::mutex mutex_;
  std::condition_variable_any wake_;
  std::shared_ptr<const Snapshot> snapshot_;  ///< Only the world's thread writes it, and so reads it without the lock.
  std::deque<WaitingEdit> waiting_;
  bool logChanged_ = false;
  LogHealth health_;  ///< Written like `snapshot_`.

  Subscription watch_;
  std::jthread thread_;
};

World::World(std::string name, std::shared_ptr<const Model> model, std::unique_ptr<EditLog> log)
    : World(std::move(name), std::move(model), std::make_shared<Journal>(std::move(log))) {}

World::World(std::string name, std::shared_ptr<const Model> model, std::shared_ptr<Journal> journal)
    : state_(std::make_unique<State>(std::move(name), std::move(model), std::move(journal))) {}

World::~World() = default;

const std::string& World::name() const {
  return state_->name;
}

std::shared_ptr<const Snapshot> World::snapshot() const {
  return state_->snapshot();
}

void World::submit(Edit edit, Author author, std::function<void(const EditOutcome&)> done) {
  state_->submit({std::move(edit), std::move(author), std::move(done), std::chrono::steady_clock::now()});
}

Subscription World::listen(Listeners<Change>::Listener listener) {
  return state_->listeners.add(std::move(listener));
}

LogHealth World::health() const {
  return state_->health();
}

bool World::outdated() const {
  return state_->outdated;
}

}  // namespace scancast
