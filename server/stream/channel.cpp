#include "server/stream/channel.hpp"

#include <algorithm>

namespace scancast {
namespace {

using namespace std::chrono_literals;

constexpr auto kRestBeforeRefining = 80ms, kRestAfterFrame = 30ms, kRestAfterHeavyChange = 350ms;
constexpr auto kLongestWaitForLeader = 50ms, kSlowFrame = 250ms, kTrustInPatience = 2000ms;
constexpr double kHeavyPatchSeconds = 0.08;
/// What followers may add to the leader's frame, beyond formats that it has anyway.
constexpr int64_t kMostFollowerPixels = 5'000'000;

bool sameButForPose(View one, const View& other) {
  one.pose = other.pose;
  return one == other;
}

void addMoved(const Avatars& these, const Avatars& those, std::vector<Box>& boxes) {
  for (const auto& avatar : these) {
    if (std::find(those.begin(), those.end(), avatar) == those.end()) boxes.push_back(avatar->bounds());
  }
}

/// The share of a picture that must be drawn again.
double damagedShare(const Task::Plan& plan, const Damage& damage) {
  const View& view = plan.shot->view;
  const auto drawnWhole = [&](const Seat* seat) {
    const Format& format = seat->picture->format;
    return format != plan.seats.front()->picture->format || format.whole || format.width != view.width;
  };
  if (std::any_of(plan.seats.begin(), plan.seats.end(), drawnWhole)) return 1;
  TileMask mask(view.width, view.height);
  for (const Rect& rect : damage.rects) markTiles(mask, rect);
  double pixels = 0;
  for (const Rect& run : markedRuns(mask)) pixels += run.width() * run.height();
  return pixels / view.width / view.height;
}

}  // namespace

Channel::Channel(Services& services, const LiveScene& stage, std::string user, const View& view)
    : services_(services), stage_(stage), user_(std::move(user)), view_(view), alarm_(*services.loop, [this] {
        advance();
      }) {}

Channel::~Channel() {
  while (!seats_.empty()) remove(*seats_.begin()->second.screen);
}

void Channel::setView(const View& view, const std::string& selected) {
  const Clock::time_point now = Clock::now();
  const bool otherSettings = !sameButForPose(view, view_);
  view_ = view;
  selected_ = selected;
  // A script that waits for each final picture before it moves on would only be held up by coarse ones.
  if (now < refinedAt_ + kRestBeforeRefining) awaitsFinalsUntil_ = now + kTrustInPatience;
  moving_ = now < calmAt_ && now > awaitsFinalsUntil_;
  calmAt_ = now + kRestBeforeRefining;
  editMayInterrupt_ = true;
  for (auto& [screen, seat] : seats_) {
    // Someone who has chosen a slow setting and taken it back need not wait for it.
    if (seat.task && otherSettings && now - seat.task->queuedAt() > kSlowFrame) seat.task->abandon(seat);
    invalidate(seat);
  }
  for (auto& [screen, seat] : seats_) {
    if (seat.task && seat.stale && !seat.next && &seat == seat.task->plan().seats.front())
      renew(*std::shared_ptr(seat.task));
  }
  advance();
}

void Channel::add(ClientStream& screen, bool leads) {
  Seat& seat = seats_.emplace(&screen, Seat{&screen}).first->second;
  if (leads) leader_ = &seat;
  if (screen.wish()) alarm_.ringBy(Clock::now());
}

void Channel::remove(ClientStream& screen) {
  Seat& seat = seats_.at(&screen);
  if (seat.task) seat.task->abandon(seat);
  screen.dropHeld();
  if (leader_ == &seat) leader_ = nullptr;
  seats_.erase(&screen);
  if (!seats_.empty()) alarm_.ringBy(Clock::now());
}

void Channel::onWish(ClientStream& screen) {
  invalidate(seats_.at(&screen));
  alarm_.ringBy(Clock::now());
}

void Channel::onRoom(ClientStream& screen) {
  Seat& seat = seats_.at(&screen);
  screen.flush();
  if (seat.task) return seat.task->resumeFor(seat);
  const Clock::time_point now = Clock::now();
  // Followers' acknowledgements come in bursts, which one look at all seats serves.
  if (needOf(seat, now)) &seat == leader_ ? advance() : alarm_.ringBy(now);
}

void Channel::onEdit(const std::vector<Box>& boxes) {
  const auto inView = [&](const Box& box) {
    return !Camera(view_.pose, view_.width, view_.height, stage_.snapshot()->scene->bounds()).cover(box).empty();
  };
  if (!editMayInterrupt_) return;
  for (auto& [screen, seat] : seats_) {
    if (!seat.task) continue;
    const Kind kind = seat.task->plan().kind;
    if ((kind != Kind::Refine && (kind != Kind::Patch || !heavyPatch_)) ||
        std::none_of(boxes.begin(), boxes.end(), inView)) {
      continue;
    }
    invalidate(seat);
    editMayInterrupt_ = false;
    calmAt_ = Clock::now() + kRestAfterHeavyChange;
    alarm_.ringBy(Clock::now());
  }
}

void Channel::invalidate(Seat& seat) {
  if (seat.task && seat.task->plan().kind != Kind::Fresh) seat.task->abandon(seat);
  seat.screen->dropHeld();
  seat.picture.reset();
  seat.stale = true;
  seat.askedAt = Clock::now();
}

// A frame that is still in the queue may as well show the newest view.
void Channel::renew(Task& task) {
  render(Kind::Fresh, task.plan().seats, &task);
}

void Channel::advance() {
  const Clock::time_point now = Clock::now();
  if (leader_) {
    if (const auto kind = needOf(*leader_, now)) start(*leader_, *kind, now);
    overlap(*leader_, now);
  }
  // Followers without the leader get one quick and one other task at a time, so that they gather into groups.
  bool busy[2] = {false, false};
  for (auto& [screen, seat] : seats_) {
    if (!seat.task || seat.task->held() || (leader_ && seat.task == leader_->task)) continue;
    busy[seat.task->plan().kind == Kind::Fresh] = true;
  }
  for (auto& [screen, seat] : seats_) {
    const auto kind = needOf(seat, now);
    if (!kind || busy[kind == Kind::Fresh] || (kind == Kind::Fresh && waitsForLeader(seat, now))) continue;
    start(seat, *kind, now);
    busy[kind == Kind::Fresh] = seat.task != nullptr;
  }
}

// For a user who has the workers to themselves, the next frame fills the gaps at the end of this one.
void Channel::overlap(Seat& seat, Clock::time_point now) {
  if (!seat.stale || !seat.task || seats_.size() > 1 || !seat.screen->hasRoomToSpare(now)) return;
  if (services_.pool.jobCount() > (seat.next ? 2 : 1)) return;
  const Format format = seat.screen->movingFormat();
  Task::renderNext(services_, planOf(Kind::Fresh, {&seat}, viewFor({&seat}, {format}), freshPass()), format);
  if (!seat.stale) seat.stageSeen = stage_.version();
}

std::optional<Task::Kind> Channel::needOf(Seat& seat, Clock::time_point now) {
  if (seat.task || !seat.screen->ready(now)) return std::nullopt;
  if (seat.stale) return Kind::Fresh;
  if (!seat.picture) return std::nullopt;
  constexpr Clock::time_point kNever = Clock::time_point::max();
  const Clock::time_point refineAt = seat.picture->final ? kNever : std::max(seat.refineAt, calmAt_);
  const Clock::time_point surveyAt = seat.stageSeen == stage_.version() ? kNever : seat.surveyAt;
  if (refineAt <= now) return Kind::Refine;
  if (surveyAt <= now) return Kind::Survey;
  alarm_.ringBy(std::min(refineAt, surveyAt));
  return std::nullopt;
}

bool Channel::waitsForLeader(Seat& seat, Clock::time_point now) {
  if (!leader_ || now > calmAt_ || (!leader_->task && !leader_->screen->ready(now))) return false;
  const Clock::time_point until = seat.waitingSince.value_or(now) + kLongestWaitForLeader;
  if (!seat.waitingSince) seat.waitingSince = now;
  if (until > now) alarm_.ringBy(until);
  return until > now;
}

std::vector<Seat*> Channel::companyOf(Seat& first, Kind kind, Clock::time_point now) {
  const auto fits = [&](const Seat& seat) {
    if (&seat == &first || &seat == leader_ || seat.task) return false;
    if (kind == Kind::Fresh) return seat.stale && seat.screen->ready(now);
    // These frames are paced, so a link that is still busy can join.
    if (seat.stale || !seat.picture || seat.screen->holdsStrips()) return false;
    if (seat.picture->format.whole && !seat.screen->ready(now)) return false;
    if (kind == Kind::Survey) return seat.picture->scenery == first.picture->scenery;
    return !seat.picture->final && passAfter(*seat.picture) == passAfter(*first.picture);
  };
  std::vector<Seat*> company{&first};
  std::vector<Format> formats{formatFor(first, kind)};
  int64_t spare = std::max(kMostFollowerPixels, 2 * formats.front().pixels());
  for (auto& [screen, seat] : seats_) {
    if (!fits(seat)) continue;
    const Format format = formatFor(seat, kind);
    if (&first == leader_ && kind == Kind::Fresh &&
        std::find(formats.begin(), formats.end(), format) == formats.end()) {
      if (format.pixels() > spare) {
        seat.waitingSince = now - kLongestWaitForLeader;
        continue;
      }
      spare -= format.pixels();
      formats.push_back(format);
    }
    company.push_back(&seat);
  }
  return company;
}

void Channel::start(Seat& first, Kind kind, Clock::time_point now) {
  const std::vector<Seat*> seats = companyOf(first, kind, now);
  kind == Kind::Survey ? survey(seats) : render(kind, seats);
}

void Channel::render(Kind kind, const std::vector<Seat*>& seats, Task* waiting) {
  std::vector<Format> formats;
  formats.reserve(seats.size());
  for (const Seat* seat : seats) formats.push_back(formatFor(*seat, kind));
  const Pass pass = kind == Kind::Fresh ? freshPass() : passAfter(*seats.front()->picture);
  Task::render(services_, planOf(kind, seats, viewFor(seats, formats), pass), formats, waiting);
  for (Seat* seat : seats) {
    if (seat->stale) continue;
    seat->stageSeen = stage_.version();
    if (seat != leader_ && kind == Kind::Fresh) seat->screen->display().showCamera(view_);
  }
}

void Channel::survey(const std::vector<Seat*>& seats) {
  const Scenery& before = *seats.front()->picture->scenery;
  Task::Plan plan = planOf(Kind::Survey, seats, before.view, before.pass);
  const auto edits = stage_.editsSince(before.revision);
  Changes changes{edits.value_or(std::vector<Box>{plan.shot->snapshot->scene->bounds()})};
  addMoved(before.avatars, plan.shot->avatars, changes.avatars);
  addMoved(plan.shot->avatars, before.avatars, changes.avatars);
  for (Seat* seat : seats) seat->stageSeen = stage_.version();
  if (!changes.empty()) return Task::survey(services_, std::move(plan), std::move(changes));
  if (plan.shot->snapshot->revision != before.revision) relabel(seats, *plan.shot);
}

Pass Channel::freshPass() const {
  return firstPass(*stage_.snapshot()->scene, view_, moving_ && Clock::now() < calmAt_);
}

Pass Channel::passAfter(const Picture& picture) const {
  const Scenery& scenery = *picture.scenery;
  return nextPass(*stage_.snapshot()->scene, scenery.view, scenery.pass).value_or(scenery.pass);
}

Format Channel::formatFor(const Seat& seat, Kind kind) const {
  if (kind == Kind::Fresh) return seat.screen->movingFormat();
  if (kind == Kind::Survey) return seat.picture->format;
  return seat.screen->stillFormat(!nextPass(*stage_.snapshot()->scene, view_, passAfter(*seat.picture)));
}

View Channel::viewFor(const std::vector<Seat*>& seats, const std::vector<Format>& formats) const {
  View view = view_;
  view.width = view.height = 0;
  for (size_t index = 0; index < seats.size(); ++index) {
    const Format& format = formats[index];
    const Rect inner = seats[index] == leader_ ? Rect{0, 0, format.width, format.height}
                                               : letterbox(view_.width, view_.height, format);
    if (inner.width() + inner.height() <= view.width + view.height) continue;
    view.width = inner.width();
    view.height = inner.height();
  }
  return view;
}

Task::Plan Channel::planOf(Kind kind, const std::vector<Seat*>& seats, const View& view, Pass pass) {
  const auto& snapshot = stage_.snapshot();
  const auto selected = selected_.empty() ? std::nullopt : snapshot->findObject(selected_);
  return {kind, std::make_shared<const Shot>(Shot{view, pass, selected, snapshot, stage_.avatarsSeen(view, user_)}),
          seats, seats.front() == leader_ ? leaderAccount_ : followerAccount_,
          [this](const Task::Plan& plan, const std::optional<Damage>& damage) { onDone(plan, damage); }};
}

void Channel::onDone(const Task::Plan& plan, const std::optional<Damage>& damage) {
  const Clock::time_point now = Clock::now();
  for (Seat* seat : plan.seats) {
    if (plan.kind == Kind::Fresh) seat->refineAt = now + kRestAfterFrame;
    seat->surveyAt = now + (plan.kind == Kind::Fresh ? kRestBeforeRefining : kRestAfterFrame);
    if (plan.kind == Kind::Refine && seat->picture && seat->picture->final) refinedSeconds_ = seat->picture->cpuSeconds;
  }
  if (plan.kind == Kind::Refine) refinedAt_ = now;
  if (plan.kind == Kind::Patch && heavyPatch_) heavyUntil_ = now + kRestAfterHeavyChange;
  if (damage) damage->rects.empty() ? relabel(plan.seats, *plan.shot) : repair(plan, *damage);
  advance();
}

// A series of changes that are slow to draw well, such as someone walking up close, is shown in the quick pass.
void Channel::repair(Task::Plan plan, const Damage& damage) {
  const Clock::time_point now = Clock::now();
  const double seconds = damage.inPlainSight ? refinedSeconds_ * damagedShare(plan, damage) : 0;
  if (seconds > kHeavyPatchSeconds / 2) calmAt_ = now + kRestAfterHeavyChange;
  editMayInterrupt_ = editMayInterrupt_ || damage.inPlainSight;
  const bool refined = plan.shot->pass > firstPass(*plan.shot->snapshot->scene, plan.shot->view, false);
  heavyPatch_ = seconds > kHeavyPatchSeconds && refined;
  if (heavyPatch_ && now < heavyUntil_) {
    for (Seat* seat : plan.seats) invalidate(*seat);
    return;
  }
  plan.kind = Kind::Patch;
  Task::patch(services_, std::move(plan), damage);
}

}  // namespace scancast
