// One job of the worker pool as the loop sees it: it hands the job's strips to the streams that share it.
#pragma once

#include "server/stream/client_stream.hpp"
#include "server/stream/jobs/damage_job.hpp"
#include "server/stream/jobs/frame_job.hpp"

namespace scancast {

/// Its streams own it, and it ends when the last one leaves.
class Task : public std::enable_shared_from_this<Task> {
 public:
  /// Drawing pauses while even the fastest link has this many bytes to send.
  static constexpr size_t kPauseBacklog = 192 << 10;
  /// A link that is this many bytes behind the fastest drops out.
  static constexpr size_t kMostBehind = 1 << 20;

  struct Order {
    Work work;
    std::shared_ptr<const Shot> shot;
    bool predicted;  ///< The shot is not at the user's own pose.
    uint64_t sceneVersion, settingsId;
    std::vector<ClientStream*> streams;
    std::shared_ptr<Account> account;
    /// Called when the streams that are left have finished. `damage` is set if that was what it looked for.
    std::function<void(const Order& order, const std::optional<Damage>& damage)> done;
  };

  /// `formats` has one for each stream. If `waiting` is given, this takes its place in the queue and its streams, or
  /// does nothing if it has begun. Returns whether it was queued.
  static bool draw(Services& services, Order order, const std::vector<Format>& formats, Task* waiting = nullptr);
  /// Queues a fresh frame for one stream behind its present one, for workers that find no more to do in that one.
  static void drawNext(Services& services, Order order, const Format& format);
  static void findDamage(Services& services, Order order, ChangedBoxes changes);
  static void update(Services& services, Order order, const Damage& damage);

  Task(Services& services, Order order) : services_(services), order_(std::move(order)) {}

  const Order& order() const { return order_; }
  Clock::time_point queuedAt() const { return queuedAt_; }
  /// It waits for its streams' links.
  bool paused() const { return paused_; }

  /// Lets it go on if a stream's link has caught up.
  void resumeFor(const ClientStream& stream);
  /// Takes a stream out before the end.
  void abandon(ClientStream& stream);

 private:
  /// Makes the job of a whole frame. Returns each stream's output.
  std::vector<size_t> prepare(const std::vector<Format>& formats, const std::shared_ptr<Job>& after);
  void makeJob(std::vector<Output> outputs, const std::shared_ptr<Job>& after = nullptr);
  bool enqueue(Task* waiting);
  bool takesDepth(const ClientStream& stream) const { return stream.reprojects() && services_.sendsDepth; }
  ClientStream::Assignment assignmentOf(const ClientStream& stream, size_t output);
  void beginStreams(const std::vector<size_t>& outputs);
  /// The frame before it has ended.
  void takeOver();
  void onReport(FrameJob::Report report);
  /// Ends work that leaves the streams' pictures as they are.
  void keepPictures(const std::optional<Damage>& damage);
  void pauseIfAhead();
  void giveUpIfStalled();
  void conclude(FrameJob::Ending ending);

  Services& services_;
  Order order_;
  std::shared_ptr<Job> job_;
  std::vector<ShownPicture> pictures_;                  ///< What each output will be.
  std::optional<std::vector<FrameJob::Report>> early_;  ///< Set while it is a stream's next: what it has reported.
  Clock::time_point queuedAt_ = Clock::now();
  std::optional<Clock::time_point> pausedAt_;  ///< When it last began to wait for its links.
  bool paused_ = false, withDepth_ = false;
  Alarm patience_{*services_.loop, [this] { giveUpIfStalled(); }};
};

/// Gives resting streams the same pictures, as pictures of another shot that looks no different.
void relabel(const Task::Order& order);

}  // namespace scancast
