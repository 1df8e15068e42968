#include "server/stream/channel.hpp"

#include <algorithm>

#include "core/shading/daylight/service.hpp"
#include "server/stream/announcements.hpp"
#include "server/stream/surround.hpp"
#include "server/stream/version.hpp"
#include "server/world/objects/object_sets.hpp"

namespace scancast {
namespace {

using State = ClientStream::State;

/// Changes tend to come in a series, and each would make the surround stale again.
constexpr std::chrono::milliseconds kSurroundAfterChange{1500};

bool sameButForPose(View one, const View& other) {
  one.pose = other.pose;
  return one == other;
}

bool lookAlike(View one, const View& other) {
  one.width = other.width;
  one.height = other.height;
  one.quality = other.quality;
  return sameButForPose(one, other);
}

void addMoved(const Avatars& these, const Avatars& those, std::vector<Box>& boxes) {
  for (const auto& avatar : these) {
    if (std::find(those.begin(), those.end(), avatar) == those.end()) boxes.push_back(avatar->bounds());
  }
}

/// The share of a picture that must be drawn again.
double damagedShare(const Task::Order& order, const Damage& damage) {
  const View& view = order.shot->view;
  if (std::ranges::any_of(order.streams, [](const ClientStream* each) { return each->picture()->format.whole; }))
    return 1;
  TileMask mask(view.width, view.height);
  for (const Rect& rect : damage.rects) markTiles(mask, rect);
  double pixels = 0;
  for (const Rect& run : markedRuns(mask)) pixels += run.width() * run.height();
  return pixels / view.width / view.height;
}

}  // namespace

Channel::Channel(Services& services, const LiveScene& scene, std::string user, const View& view)
    : services_(services),
      scene_(scene),
      user_(std::move(user)),
      view_(view),
      settingsId_(newVersion()),
      alarm_(*services.loop, [this] { advance(); }) {
  renewSurround(Clock::now());
}

Channel::~Channel() {
  while (!grouping_.streams().empty()) remove(*grouping_.streams().back());
}

void Channel::setView(const View& view, const std::vector<std::string>& selected,
                      const std::optional<Prediction>& prediction) {
  constexpr std::chrono::milliseconds kSlowFrame{250};
  const Clock::time_point now = Clock::now();
  const bool otherSettings = !sameButForPose(view, view_);
  const bool otherLook = !lookAlike(view, view_), otherSurround = otherLook || !shareSurround(view.pose, view_.pose);
  view_ = view;
  selected_ = selected;
  prediction_ = prediction;
  if (otherLook) settingsId_ = newVersion();
  if (otherSurround) renewSurround(now);
  announceCamera(now);
  pacer_.onView(now, prediction.has_value());
  damagePolicy_.onView();
  for (ClientStream* stream : grouping_.streams()) {
    // Someone who has chosen a slow setting and taken it back need not wait for it.
    const auto& task = stream->assignment().task;
    if (task && otherSettings && now - task->queuedAt() > kSlowFrame) task->abandon(*stream);
    outdate(*stream);
  }
  // A frame that is still in the queue may as well show the newest view.
  for (ClientStream* stream : grouping_.streams()) {
    if (stream->state() != State::Overtaken || stream->nextTask()) continue;
    const std::shared_ptr<Task> task = stream->assignment().task;
    if (stream == task->order().streams.front()) draw(Work::Fresh, task->order().streams, task.get());
  }
  advance();
}

void Channel::add(ClientStream& stream, bool leads) {
  grouping_.add(stream, leads);
  onRequest(stream);
}

void Channel::remove(ClientStream& stream) {
  if (const auto& task = stream.assignment().task) task->abandon(stream);
  outdate(stream);
  grouping_.remove(stream);
  if (!grouping_.streams().empty()) alarm_.ringBy(Clock::now());
}

void Channel::onRequest(ClientStream& stream) {
  outdate(stream);
  if (stream.request()) alarm_.ringBy(Clock::now());
}

void Channel::onWritable(ClientStream& stream) {
  const Clock::time_point now = Clock::now();
  stream.outbox().flush(now);
  if (const auto& task = stream.assignment().task) return task->resumeFor(stream);
  if (!dueWork(stream, now)) return;
  if (&stream == grouping_.leader()) return advance();
  // Followers' acknowledgements come in bursts, which one look at all streams serves.
  alarm_.ringBy(now);
}

void Channel::onLightChanged() {
  if (!hasDaylight(view_)) return;
  renewSurround(Clock::now() + kSurroundAfterChange);
  for (ClientStream* stream : grouping_.streams()) {
    if (stream->picture() && stream->picture()->final) stream->damageAll();
  }
  advance();
}

void Channel::onEdit(const std::vector<Box>& boxes) {
  renewSurround(Clock::now() + kSurroundAfterChange);
  const auto inView = [&](const Box& box) {
    return !Camera(view_.pose, view_.width, view_.height, scene_.snapshot()->scene->bounds()).cover(box).empty();
  };
  bool interrupted = false;
  for (ClientStream* stream : grouping_.streams()) {
    const ClientStream::Assignment& assignment = stream->assignment();
    if (assignment.task && damagePolicy_.editInterrupts(assignment.work) && std::ranges::any_of(boxes, inView)) {
      outdate(*stream);
      interrupted = true;
    }
  }
  if (!interrupted) return;
  damagePolicy_.onInterrupted();
  pacer_.restUntil(Clock::now() + DamagePolicy::kSeriesGap);
  alarm_.ringBy(Clock::now());
}

void Channel::outdate(ClientStream& stream) {
  const ClientStream::Assignment& assignment = stream.assignment();
  if (assignment.task && assignment.work != Work::Fresh) assignment.task->abandon(stream);
  stream.setMargin(prediction_ && predictsFor(stream, Work::Fresh) ? prediction_->margin : dvec2(0));
  stream.outdate(Clock::now());
}

// A follower who reprojects moves with the leader between frames.
void Channel::announceCamera(Clock::time_point now) {
  constexpr std::chrono::milliseconds kShortestInterval{45};
  if (prediction_ && now < cameraAnnouncedAt_ + kShortestInterval) return;
  Bytes message;
  for (ClientStream* stream : grouping_.streams()) {
    if (stream == grouping_.leader() || !stream->reprojects() || stream->outbox().display().backlog() > 0) continue;
    if (message.size() == 0) message = cameraMessage(view_);
    stream->outbox().display().announce(message);
    cameraAnnouncedAt_ = now;
  }
}

void Channel::renewSurround(Clock::time_point time) {
  pacer_.renewSurround(Shot{view_}.slow() ? 0 : surroundFaces(view_.pose), time);
}

void Channel::advance() {
  const Clock::time_point now = Clock::now();
  ClientStream* const leader = grouping_.leader();
  if (leader) {
    if (const auto work = dueWork(*leader, now)) start(*leader, *work, now);
    overlap(*leader, now);
  }
  // Followers without the leader get one fresh frame and one other task at a time, so that they gather into groups.
  std::array<bool, 2> busy{};
  for (const ClientStream* stream : grouping_.streams()) {
    const auto& task = stream->assignment().task;
    if (!task || task->paused() || (leader && task == leader->assignment().task)) continue;
    busy[stream->assignment().work == Work::Fresh] = true;
  }
  for (ClientStream* stream : grouping_.streams()) {
    const auto work = dueWork(*stream, now);
    const bool fresh = work == Work::Fresh;
    if (!work || busy[fresh] || (fresh && waitsForLeader(*stream, now))) continue;
    start(*stream, *work, now);
    busy[fresh] = stream->assignment().task != nullptr;
  }
}

std::optional<Work> Channel::dueWork(const ClientStream& stream, Clock::time_point now) {
  const std::optional<Pacer::Due> due = pacer_.next(stream, scene_.version(), now);
  if (!due) return std::nullopt;
  if (due->time <= now) return due->work;
  alarm_.ringBy(due->time);
  return std::nullopt;
}

bool Channel::waitsForLeader(const ClientStream& follower, Clock::time_point now) {
  const Clock::time_point until = pacer_.rests(now) ? now : grouping_.waitForLeader(follower, now);
  if (until > now) alarm_.ringBy(until);
  return until > now;
}

// For a user who has the workers to themselves, the next frame fills the gaps at the end of this one.
void Channel::overlap(ClientStream& stream, Clock::time_point now) {
  if (stream.state() != State::Overtaken || grouping_.streams().size() > 1 || !stream.canOverlap(now)) return;
  if (services_.pool.jobCount() > (stream.nextTask() ? 2 : 1)) return;
  const Format format = stream.freshFormat();
  const View view = viewFor({&stream}, Work::Fresh, {format});
  Task::drawNext(services_, orderOf(Work::Fresh, {&stream}, view, passFor(stream, Work::Fresh)), format);
}

void Channel::start(ClientStream& first, Work work, Clock::time_point now) {
  const Group group = grouping_.gather(first, work, now);
  if (work == Work::FindDamage) return findDamage(group);
  if (work == Work::Surround) return drawSurround(group);
  draw(work, group);
}

void Channel::draw(Work work, const Group& group, Task* waiting) {
  std::vector<Format> formats;
  formats.reserve(group.size());
  for (const ClientStream* stream : group) formats.push_back(formatFor(*stream, work));
  Task::Order order = orderOf(work, group, viewFor(group, work, formats), passFor(*group.front(), work));
  if (!Task::draw(services_, std::move(order), formats, waiting) || work != Work::Fresh) return;
  Bytes camera;
  for (ClientStream* stream : group) {
    if (stream == grouping_.leader()) continue;
    if (camera.size() == 0) camera = cameraMessage(view_);
    stream->outbox().display().announce(camera);
  }
}

void Channel::drawSurround(Group group) {
  const uint64_t version = pacer_.surroundVersion();
  const int face = group.front()->surroundFacesSent(version);
  std::erase_if(group, [&](const ClientStream* stream) { return stream->surroundFacesSent(version) != face; });
  const View view = surroundView(view_, scene_.snapshot()->scene->environment().up, face);
  const std::vector<Format> formats(group.size(), {view.width, view.height, kSurroundQuality});
  // It lies beside the final picture and should match it, but must not wait for daylight all around.
  Task::Order order = orderOf(Work::Surround, group, view, hasDaylight(view) ? Pass::Smooth : Pass::Final);
  order.done = [this, version](const Task::Order& done, const std::optional<Damage>& /*damage*/) {
    for (ClientStream* stream : done.streams) stream->countSurroundFace(version);
    advance();
  };
  Task::draw(services_, std::move(order), formats);
}

void Channel::findDamage(const Group& group) {
  const ShotRecord& before = *group.front()->picture()->shot;
  Task::Order order = orderOf(Work::FindDamage, group, before.view, before.pass);
  if (std::ranges::any_of(group, &ClientStream::allDamaged)) {
    order.work = Work::Update;
    return Task::update(services_, std::move(order), {{{0, 0, before.view.width, before.view.height}}});
  }
  const auto edits = scene_.editsSince(before.revision);
  ChangedBoxes changes{edits.value_or(std::vector<Box>{order.shot->snapshot->scene->bounds()})};
  addMoved(before.avatars, order.shot->avatars, changes.avatars);
  addMoved(order.shot->avatars, before.avatars, changes.avatars);
  if (!changes.empty()) return Task::findDamage(services_, std::move(order), std::move(changes));
  if (order.shot->snapshot->revision != before.revision) return relabel(order);
  for (ClientStream* stream : group) stream->relabel(stream->picture(), order.sceneVersion);
}

void Channel::onDone(const Task::Order& order, const std::optional<Damage>& damage) {
  for (const ClientStream* stream : order.streams) {
    const auto& picture = stream->picture();
    if (order.work == Work::Refine && picture && picture->final) damagePolicy_.onFinalFrame(picture->cpuSeconds);
  }
  if (order.work == Work::Update) damagePolicy_.onUpdated(Clock::now());
  if (damage) repair(order, *damage);
  advance();
}

void Channel::repair(Task::Order order, const Damage& damage) {
  if (damage.rects.empty() || order.streams.empty()) return relabel(order);
  const Clock::time_point now = Clock::now();
  const Shot& shot = *order.shot;
  const bool refined = shot.pass > firstPass(*shot.snapshot->scene, shot.view, false);
  const auto verdict = damagePolicy_.judge(damagedShare(order, damage), damage.inPlainSight, refined, now);
  if (verdict.delaysRefining) pacer_.restUntil(now + DamagePolicy::kSeriesGap);
  // A stream that takes final frames only gains nothing by starting again.
  const auto exact = [](const ClientStream* stream) { return stream->exact(); };
  if (verdict.update || std::ranges::any_of(order.streams, exact)) {
    order.work = Work::Update;
    return Task::update(services_, std::move(order), damage);
  }
  for (ClientStream* stream : order.streams) outdate(*stream);
}

Pass Channel::passFor(const ClientStream& stream, Work work) const {
  if (work != Work::Fresh) return stream.picture()->shot->passAfter;
  if (stream.exact()) return Pass::Final;
  // Smooth edges take fewer bytes, which is worth an idle worker's time to a user whose link is short.
  const bool idle = services_.pool.jobCount() < static_cast<size_t>(services_.pool.threads());
  if (predictsFor(stream, work) && stream.limit() == Limit::Link && !view_.samples && idle) return Pass::Smooth;
  return firstPass(*scene_.snapshot()->scene, view_, pacer_.moving(Clock::now()));
}

bool Channel::predictsFor(const ClientStream& stream, Work work) const {
  return prediction_ && work == Work::Fresh && stream.reprojects() && !stream.exact();
}

View Channel::viewFor(const Group& group, Work work, const std::vector<Format>& formats) const {
  const View shape = prediction_ && predictsFor(*group.front(), work) ? predictedView(view_, *prediction_) : view_;
  View view = shape;
  view.width = view.height = 0;
  for (size_t index = 0; index < group.size(); ++index) {
    const Format& format = formats[index];
    const Rect inner = group[index] == grouping_.leader() ? Rect{0, 0, format.width, format.height}
                                                          : letterbox(shape.width, shape.height, format);
    if (inner.width() + inner.height() <= view.width + view.height) continue;
    view.width = inner.width();
    view.height = inner.height();
  }
  return view;
}

Task::Order Channel::orderOf(Work work, const Group& group, const View& view, Pass pass) {
  const auto& snapshot = scene_.snapshot();
  Shot shot{.view = view, .pass = pass, .snapshot = snapshot};
  const bool predicted = predictsFor(*group.front(), work);
  if (predicted || work == Work::Surround) shot.userPose = view_.pose;
  // The surround is kept for long, so it leaves out what would soon be wrong.
  if (work != Work::Surround) {
    shot.avatars = scene_.avatarsSeen(view, user_);
    shot.selected = selectedObjects(*snapshot, selected_);
  }
  return {work,
          std::make_shared<const Shot>(std::move(shot)),
          predicted,
          scene_.version(),
          settingsId_,
          group,
          group.front() == grouping_.leader() ? leaderAccount_ : followerAccount_,
          [this](const Task::Order& order, const std::optional<Damage>& damage) { onDone(order, damage); }};
}

}  // namespace scancast
