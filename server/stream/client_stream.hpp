// The one owner of a client's stream: what it asked for, what it shows, and what is being drawn for it.
#pragma once

#include "protocol/stream_fields.hpp"
#include "server/stream/link/auto_quality.hpp"
#include "server/stream/link/outbox.hpp"
#include "server/stream/shot.hpp"
#include "server/stream/work.hpp"

namespace scancast {

class Task;

/// The part of a `view` message that stays a client's own while it follows someone.
struct StreamRequest {
  uint32_t seq = 0;
  int width = 0, height = 0;
  std::optional<int> quality;
  bool exact = false;       ///< It takes final frames only.
  bool reprojects = false;  ///< It warps frames to where its camera is now.
};

/// What is known of the pixels that a display holds. Displays that were sent the same bytes share one.
struct ShownPicture {
  std::shared_ptr<const ShotRecord> shot;
  Format format;
  TileHashes hashes;
  bool final = false;
  double cpuSeconds = 0;  ///< To draw all of it.
};

/// Its state changes only by the transitions below. It lives on the loop.
///
///                 begin                outdate, during a fresh frame
///         Owed ----------> Receiving ---------------------------------> Overtaken
///          ^ ^              ^     |  <---------------------------------     |
///          | |        begin |     | finish           queueNext              | finish
///          | |   outdate    |     v                                         |
///          | +------------- Resting                                         |
///          +----------------------------------------------------------------+
///
/// `abandon` leads from Receiving and Overtaken to Owed.
class ClientStream {
 public:
  enum class State : uint8_t {
    Owed,       ///< It needs a whole frame of the newest view.
    Receiving,  ///< A task works for it.
    Overtaken,  ///< It gets the rest of a fresh frame of an older view.
    Resting,    ///< It shows the newest view, or was told why it cannot.
  };
  /// Its part in a task.
  struct Assignment {
    std::shared_ptr<Task> task;
    Work work = Work::Fresh;
    size_t output = 0;  ///< Among the task's.
    Format format;
    bool final = false;
    uint64_t sceneVersion = 0;
    Bytes announcement;
  };
  struct Finished {
    Work work = Work::Fresh;
    Clock::time_point time;
  };

  /// A video player does not acknowledge, and takes only whole frames.
  ClientStream(Display& display, Metrics& metrics, bool player) : outbox_(display, metrics, !player), player_(player) {}

  void setRequest(const StreamRequest& request);
  void changeRequest(uint32_t seq, const View& view, const StreamChange& change);
  const std::optional<StreamRequest>& request() const { return request_; }
  bool exact() const { return request_ && request_->exact; }
  bool reprojects() const { return request_ && request_->reprojects; }
  /// The margin of the fresh frames from now on.
  void setMargin(const dvec2& margin) { margin_ = margin; }
  Format freshFormat() const;
  Format stillFormat(bool lastPass) const;

  State state() const { return state_; }
  /// What it shows. Null if that is not known.
  const std::shared_ptr<const ShownPicture>& picture() const { return picture_; }
  /// The version of the live scene that its picture shows, or will.
  uint64_t sceneVersion() const { return sceneVersion_; }
  bool allDamaged() const { return allDamaged_; }
  const Finished& lastFinished() const { return finished_; }
  /// How many faces it has been sent of the surround with this version.
  int surroundFacesSent(uint64_t version) const { return version == surround_.version ? surround_.faces : 0; }
  /// Its `task` is null unless the state is Receiving or Overtaken.
  const Assignment& assignment() const { return assignment_; }
  /// The task of a fresh frame for this stream alone, which follows the present one. May be null.
  std::shared_ptr<Task> nextTask() const { return next_ ? next_->assignment.task : nullptr; }

  // The transitions.
  /// The view has changed. Any task but a fresh frame must have been abandoned.
  void outdate(Clock::time_point now);
  /// It may take the place of a fresh frame that has sent nothing.
  void begin(Assignment assignment);
  void queueNext(Assignment assignment);
  void dropNext();
  /// Goes on with the next task if there is one. `picture` is null after an error.
  void finish(std::shared_ptr<const ShownPicture> picture, Clock::time_point now);
  void abandon();
  /// The light has changed, so any tile of its picture may differ. Its next task but a surround settles that.
  void damageAll();
  void countSurroundFace(uint64_t version) { surround_ = {version, surroundFacesSent(version) + 1}; }
  /// Changes in the scene have left a resting stream's pixels as they are.
  void relabel(std::shared_ptr<const ShownPicture> picture, uint64_t sceneVersion);

  Outbox& outbox() { return outbox_; }
  const Outbox& outbox() const { return outbox_; }
  /// Whether it has asked for frames, and one that began now would not queue behind the last.
  bool writable(Clock::time_point now) const { return request_ && outbox_.writable(now); }
  /// Whether the link is so fast that a frame may begin before the last one is out.
  bool canOverlap(Clock::time_point now) const;

  /// What holds its fresh frames back.
  Limit limit() const { return autoQuality_.limit(); }

  /// Takes tags within the rendered picture, whose shape is that of `view`.
  void showTags(std::vector<Tag> tags, const View& view);
  /// Learns from a fresh frame; see `AutoQuality::Sample`.
  void learn(double seconds, double queueSeconds, CrowdSize& crowd, Clock::time_point now);

 private:
  struct Queued {
    Assignment assignment;
    FrameHeader header;
  };

  FrameHeader headerOf(const Assignment& assignment) const;

  Outbox outbox_;
  bool player_;
  std::optional<StreamRequest> request_;
  dvec2 margin_{0};

  State state_ = State::Owed;
  Assignment assignment_;
  std::optional<Queued> next_;
  std::shared_ptr<const ShownPicture> picture_;
  uint64_t sceneVersion_ = 0;
  bool allDamaged_ = false;
  Clock::time_point outdatedAt_;
  Finished finished_;
  struct {
    uint64_t version = 0;
    int faces = 0;
  } surround_;

  AutoQuality autoQuality_;
  size_t freshFrameBytes_ = SIZE_MAX;
  std::vector<Tag> tags_;
  Limit limit_ = Limit::None;
  std::optional<Clock::time_point> limitAgreed_;  ///< When `limit_` was last what the measurements said.
};

}  // namespace scancast
