#pragma once

#include "server/stream/client_stream.hpp"
#include "server/stream/damage_job.hpp"
#include "server/stream/frame_job.hpp"

namespace scancast {

class Task;

/// A screen's place in a channel.
struct Seat {
  ClientStream* screen;
  std::shared_ptr<const Picture> picture;  ///< Null if that is not known.
  bool stale = true;                       ///< It is owed a whole frame of the newest view.
  uint64_t stageSeen = 0;                  ///< The stage's version that its picture shows, or will.
  Clock::time_point askedAt = Clock::now();
  Clock::time_point refineAt, surveyAt;           ///< The earliest times for those.
  std::optional<Clock::time_point> waitingSince;  ///< For the leader's next frame, to share it.
  std::shared_ptr<Task> task;
  std::shared_ptr<Task> next;  ///< A quick frame for this seat alone, which follows that of `task`.
  size_t output = 0;           ///< In its task.
};

/// One job, as the loop sees it, and the seats that it works for. They own it, and it ends when the last one leaves.
class Task : public std::enable_shared_from_this<Task> {
 public:
  enum class Kind : uint8_t {
    Fresh,   ///< A quick frame of a new view.
    Refine,  ///< A better frame of the same view.
    Survey,  ///< Finds what changes in the scene do to the picture.
    Patch,   ///< Sends the tiles that they changed.
  };
  struct Plan {
    Kind kind;
    std::shared_ptr<const Shot> shot;
    std::vector<Seat*> seats;
    std::shared_ptr<Account> account;
    /// Called when seats have left. `damage` is set after a survey, and the seats are then those of the survey.
    std::function<void(const Plan& plan, const std::optional<Damage>& damage)> done;
  };

  /// `formats` has one for each seat. If `waiting` is given, this takes its place in the queue and its seats, or does
  /// nothing if it has begun.
  static void render(Services& services, Plan plan, const std::vector<Format>& formats, Task* waiting = nullptr);
  /// Queues a quick frame for one seat behind the one that it is in, for workers that find no more to do in that one.
  static void renderNext(Services& services, Plan plan, const Format& format);
  static void survey(Services& services, Plan plan, Changes changes);
  static void patch(Services& services, Plan plan, const Damage& damage);

  Task(Services& services, Plan plan) : services_(services), plan_(std::move(plan)) {}

  const Plan& plan() const { return plan_; }
  Clock::time_point queuedAt() const { return queuedAt_; }
  /// It waits for its seats' links.
  bool held() const { return held_; }

  /// Lets it go on if a seat's link has caught up.
  void resumeFor(const Seat& seat);
  /// Takes a seat out before the end. The seat is then stale, unless this is a survey.
  void abandon(Seat& seat);

 private:
  /// Makes the job of a whole frame. Returns each seat's output.
  std::vector<size_t> prepare(const std::vector<Format>& formats, const std::shared_ptr<Job>& after);
  void makeJob(std::vector<Output> outputs, const std::shared_ptr<Job>& after = nullptr);
  bool enqueue(Task* waiting);
  ClientStream::Heading headingFor(const Seat& seat) const;
  void dropNext(Seat& seat);
  void takeOver(Seat& seat);
  void seat(const std::vector<size_t>& outputs);
  void onReport(FrameJob::Report report);
  void onSurveyed(Damage damage);
  void pace();
  void giveUpIfStalled();
  void conclude(FrameJob::Ending ending);

  Services& services_;
  Plan plan_;
  std::shared_ptr<Job> job_;
  std::vector<Picture> pictures_;                  ///< What each output will be.
  std::optional<ClientStream::Heading> deferred_;  ///< Set while it is a seat's next.
  std::vector<FrameJob::Report> early_;            ///< What it has reported meanwhile.
  Clock::time_point queuedAt_ = Clock::now();
  std::optional<Clock::time_point> heldAt_;  ///< When it last began to wait for its links.
  bool held_ = false;
  Alarm patience_{*services_.loop, [this] { giveUpIfStalled(); }};
};

/// Gives seats the same pictures, as pictures of another shot that looks no different.
void relabel(const std::vector<Seat*>& seats, const Shot& shot);

}  // namespace scancast
