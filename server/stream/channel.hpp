#pragma once

#include <unordered_map>

#include "server/stream/live_scene.hpp"
#include "server/stream/task.hpp"

namespace scancast {

/// One user's camera and the screens that show it: their own, if they are on this server, and their followers'. It
/// decides what is rendered next, for whom and when. It lives on the loop.
///
/// A new view gets a quick frame as soon as a link has room, and screens that are ready together share it. A quick
/// frame is finished even if the view moves on, or a user who keeps moving would see none. When the view rests, better
/// passes follow; after that, only what changes in the scene is sent. A new view ends both at once.
class Channel {
 public:
  /// `stage` must outlive it.
  Channel(Services& services, const LiveScene& stage, std::string user, const View& view);
  ~Channel();

  const View& view() const { return view_; }
  /// `selected` is an object's id, or empty. All screens get a frame, even if nothing differs.
  void setView(const View& view, const std::string& selected);

  /// The screen of the camera's own user `leads`.
  void add(ClientStream& screen, bool leads);
  void remove(ClientStream& screen);
  /// A follower has a new wish, and is owed a frame.
  void onWish(ClientStream& screen);
  /// The screen's link may have room again.
  void onRoom(ClientStream& screen);

  void onStageChanged() { advance(); }
  /// Gives up slow work that would keep an edit in these boxes from showing.
  void onEdit(const std::vector<Box>& boxes);

 private:
  using Kind = Task::Kind;

  void invalidate(Seat& seat);
  void renew(Task& task);
  void advance();
  void overlap(Seat& seat, Clock::time_point now);
  /// What a seat needs now. If that is only a matter of time, the alarm is set.
  std::optional<Kind> needOf(Seat& seat, Clock::time_point now);
  bool waitsForLeader(Seat& seat, Clock::time_point now);
  std::vector<Seat*> companyOf(Seat& first, Kind kind, Clock::time_point now);

  void start(Seat& first, Kind kind, Clock::time_point now);
  void render(Kind kind, const std::vector<Seat*>& seats, Task* waiting = nullptr);
  void survey(const std::vector<Seat*>& seats);
  Pass freshPass() const;
  /// The pass that follows a picture that is not final. That is the same pass if only the format fell short.
  Pass passAfter(const Picture& picture) const;
  Format formatFor(const Seat& seat, Kind kind) const;
  /// The view at the size to render: the largest that any of the seats shows.
  View viewFor(const std::vector<Seat*>& seats, const std::vector<Format>& formats) const;
  Task::Plan planOf(Kind kind, const std::vector<Seat*>& seats, const View& view, Pass pass);
  void onDone(const Task::Plan& plan, const std::optional<Damage>& damage);
  void repair(Task::Plan plan, const Damage& damage);

  Services& services_;
  const LiveScene& stage_;
  std::string user_, selected_;
  View view_;
  std::unordered_map<const ClientStream*, Seat> seats_;
  Seat* leader_ = nullptr;
  std::shared_ptr<Account> leaderAccount_ = std::make_shared<Account>(), followerAccount_ = std::make_shared<Account>();
  Alarm alarm_;

  Clock::time_point calmAt_;  ///< No refinement begins before.
  bool moving_ = false;       ///< The newest view came before the one before it had come to rest.
  Clock::time_point refinedAt_, awaitsFinalsUntil_;
  Clock::time_point heavyUntil_;  ///< Until then, a change that is slow to draw counts as one of a series.
  double refinedSeconds_ = 0.5;   ///< The CPU time of the last final frame.
  bool heavyPatch_ = false;       ///< The newest patch is slow to draw.
  bool editMayInterrupt_ = true;  ///< Edits behind a wall must not keep the picture from ever being refined.
};

}  // namespace scancast
