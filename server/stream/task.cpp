#include "server/stream/task.hpp"

#include <algorithm>

namespace scancast {
namespace {

/// Rendering pauses while even the fastest link has this much to send. Links that are far behind that one drop out.
constexpr size_t kPauseBacklog = 192 << 10, kMostBehind = 1 << 20;
/// A paused frame keeps its snapshot and light buffers alive.
constexpr std::chrono::seconds kLongestPause{30};

/// The place of a value in a list, to which it is added if it is new.
template <class Value>
size_t placeIn(std::vector<Value>& list, const Value& value) {
  const size_t place = std::find(list.begin(), list.end(), value) - list.begin();
  if (place == list.size()) list.push_back(value);
  return place;
}

TileMask damagedTiles(const Damage& damage, const View& view, const Format& format) {
  const Rect inner = letterbox(view.width, view.height, format);
  const int blur = format.width == view.width && format.height == view.height ? 0 : 3;  // By resampling.
  const auto x = [&](int64_t value) { return inner.left + static_cast<int>(value * inner.width() / view.width); };
  const auto y = [&](int64_t value) { return inner.top + static_cast<int>(value * inner.height() / view.height); };
  TileMask mask(format.width, format.height);
  for (const Rect& rect : damage.rects) {
    markTiles(mask, {x(rect.left) - blur, y(rect.top) - blur, x(rect.right) + blur, y(rect.bottom) + blur});
  }
  return mask;
}

}  // namespace

void Task::render(Services& services, Plan plan, const std::vector<Format>& formats, Task* waiting) {
  const auto task = std::make_shared<Task>(services, std::move(plan));
  const std::vector<size_t> outputs = task->prepare(formats, nullptr);
  if (task->enqueue(waiting)) task->seat(outputs);
}

void Task::renderNext(Services& services, Plan plan, const Format& format) {
  Seat& seat = *plan.seats.front();
  const auto task = std::make_shared<Task>(services, std::move(plan));
  task->prepare({format}, seat.task->job_);
  if (!task->enqueue(seat.next.get())) return;
  task->deferred_ = task->headingFor(seat);
  seat.next = task;
  seat.stale = false;
}

void Task::survey(Services& services, Plan plan, Changes changes) {
  const auto task = std::make_shared<Task>(services, std::move(plan));
  task->job_ = std::make_shared<DamageJob>(task->plan_.shot, std::move(changes), task->plan_.account,
                                           viaLoop(services, task->weak_from_this(), &Task::onSurveyed));
  for (Seat* seat : task->plan_.seats) seat->task = task;
  services.pool.submit(task->job_);
}

void Task::patch(Services& services, Plan plan, const Damage& damage) {
  const auto task = std::make_shared<Task>(services, std::move(plan));
  std::vector<const Picture*> before;
  std::vector<size_t> places;
  for (const Seat* seat : task->plan_.seats) places.push_back(placeIn(before, seat->picture.get()));
  std::vector<Output> outputs;
  for (const Picture* picture : before) {
    const Format& format = picture->format;
    outputs.push_back({format, picture->hashes.empty() ? TileHashes(format.width, format.height) : picture->hashes,
                       format.whole ? TileMask() : damagedTiles(damage, task->plan_.shot->view, format)});
    task->pictures_.push_back({nullptr, format, {}, picture->final, picture->cpuSeconds});
  }
  task->makeJob(std::move(outputs));
  task->enqueue(nullptr);
  task->seat(places);
}

std::vector<size_t> Task::prepare(const std::vector<Format>& formats, const std::shared_ptr<Job>& after) {
  const bool lastPass = !nextPass(*plan_.shot->snapshot->scene, plan_.shot->view, plan_.shot->pass);
  std::vector<std::pair<Format, bool>> kinds;
  std::vector<size_t> places;
  for (size_t index = 0; index < formats.size(); ++index) {
    const bool final = lastPass && formats[index] == plan_.seats[index]->screen->stillFormat(true);
    places.push_back(placeIn(kinds, {formats[index], final}));
  }
  std::vector<Output> outputs;
  for (const auto& [format, final] : kinds) {
    // A moving user's frames are not worth hashing: they will hardly be patched.
    outputs.push_back({format, plan_.kind == Kind::Refine ? TileHashes(format.width, format.height) : TileHashes()});
    pictures_.push_back({nullptr, format, {}, final});
  }
  makeJob(std::move(outputs), after);
  return places;
}

void Task::makeJob(std::vector<Output> outputs, const std::shared_ptr<Job>& after) {
  job_ = FrameJob::make(services_, {plan_.shot, std::move(outputs), plan_.account,
                                    plan_.kind == Kind::Fresh ? Urgency::Moving : Urgency::Background,
                                    viaLoop(services_, weak_from_this(), &Task::onReport), after});
}

bool Task::enqueue(Task* waiting) {
  if (!waiting) {
    services_.pool.submit(job_);
    return true;
  }
  queuedAt_ = waiting->queuedAt_;
  return services_.pool.replace(*waiting->job_, job_);
}

ClientStream::Heading Task::headingFor(const Seat& seat) const {
  const Picture& picture = pictures_[seat.output];
  return {seat.screen->wish().value_or(ClientStream::Wish{}), seat.askedAt, picture.format, picture.final,
          plan_.kind == Kind::Fresh};
}

void Task::dropNext(Seat& seat) {
  if (!seat.next) return;
  services_.pool.cancel(*std::exchange(seat.next, nullptr)->job_);
  seat.stale = true;
}

void Task::takeOver(Seat& seat) {
  seat.task = std::exchange(seat.next, nullptr);
  if (deferred_) seat.screen->beginFrame(*deferred_);
  queuedAt_ = Clock::now();
  services_.loop->post([weak = weak_from_this()] {
    const auto self = weak.lock();
    if (!self) return;
    self->deferred_.reset();
    for (FrameJob::Report& report : std::exchange(self->early_, {})) self->onReport(std::move(report));
  });
}

void Task::seat(const std::vector<size_t>& outputs) {
  for (size_t index = 0; index < outputs.size(); ++index) {
    Seat& seat = *plan_.seats[index];
    seat.task = shared_from_this();
    seat.output = outputs[index];
    seat.stale = false;
    seat.waitingSince.reset();
    seat.screen->beginFrame(headingFor(seat));
  }
}

void Task::resumeFor(const Seat& seat) {
  if (!held_ || seat.screen->backlog() > kPauseBacklog / 2) return;
  held_ = false;
  services_.pool.release(*job_);
}

void Task::abandon(Seat& seat) {
  const auto self = std::exchange(seat.task, nullptr);
  dropNext(seat);
  std::erase(plan_.seats, &seat);
  if (plan_.seats.empty()) services_.pool.cancel(*job_);
  seat.stageSeen = 0;
  if (plan_.kind == Kind::Survey) return;
  seat.screen->dropHeld();
  seat.picture.reset();
  seat.stale = true;
  services_.metrics.add(Metrics::Count::AbandonedFrames);
}

void Task::onReport(FrameJob::Report report) {
  if (deferred_) return early_.push_back(std::move(report));
  for (const Seat* seat : plan_.seats) {
    for (const Strip& strip : report.strips) {
      if (strip.output == seat->output) seat->screen->push(strip);
    }
  }
  report.ending ? conclude(std::move(*report.ending)) : pace();
}

void Task::onSurveyed(Damage damage) {
  for (Seat* seat : plan_.seats) seat->task.reset();
  plan_.done(plan_, std::move(damage));
}

void Task::pace() {
  size_t least = SIZE_MAX;
  for (const Seat* seat : plan_.seats) least = std::min(least, seat->screen->backlog());
  for (Seat* seat : std::vector(plan_.seats)) {
    if (seat->screen->backlog() > least + kMostBehind) abandon(*seat);
  }
  if (least <= kPauseBacklog || std::exchange(held_, true)) return;
  heldAt_ = Clock::now();
  patience_.ringBy(*heldAt_ + kLongestPause);
  services_.pool.hold(*job_);
}

void Task::giveUpIfStalled() {
  if (!held_ || !heldAt_) return;
  if (Clock::now() < *heldAt_ + kLongestPause) return patience_.ringBy(*heldAt_ + kLongestPause);
  const auto self = shared_from_this();
  while (!plan_.seats.empty()) abandon(*plan_.seats.back());
}

void Task::conclude(FrameJob::Ending ending) {
  queuedAt_ = std::min(queuedAt_, ending.began);
  const double seconds = secondsBetween(queuedAt_, Clock::now());
  std::vector<std::shared_ptr<const Picture>> pictures(pictures_.size());
  const auto scenery = std::make_shared<const Scenery>(*plan_.shot);
  for (size_t output = 0; output < ending.hashes.size(); ++output) {
    pictures_[output].scenery = scenery;
    pictures_[output].hashes = std::move(ending.hashes[output]);
    if (plan_.kind != Kind::Patch) pictures_[output].cpuSeconds = ending.cpuSeconds;
    pictures[output] = std::make_shared<const Picture>(std::move(pictures_[output]));
  }
  if (plan_.kind == Kind::Fresh && !ending.error) {
    services_.metrics.observe(Metrics::Time::FrameCpu, ending.cpuSeconds);
    services_.metrics.observe(Metrics::Time::Frame, seconds);
  }
  for (Seat* seat : plan_.seats) {
    seat->task.reset();
    seat->picture = pictures[seat->output];
    if (ending.error) {
      seat->screen->showError(*ending.error);
      continue;
    }
    seat->screen->showTags(ending.tags, plan_.shot->view);
    if (plan_.kind != Kind::Fresh) continue;
    seat->screen->learn(ending.postponed || heldAt_ ? 0 : seconds, secondsBetween(queuedAt_, ending.began));
  }
  for (Seat* seat : plan_.seats) {
    if (seat->screen->holdsStrips()) dropNext(*seat);
    if (seat->next) seat->next->takeOver(*seat);
  }
  plan_.done(plan_, std::nullopt);
}

void relabel(const std::vector<Seat*>& seats, const Shot& shot) {
  const auto scenery = std::make_shared<const Scenery>(shot);
  std::vector<std::shared_ptr<const Picture>> before, after;
  for (Seat* seat : seats) {
    const size_t place = placeIn(before, seat->picture);
    if (place == after.size()) {
      auto copy = std::make_shared<Picture>(*seat->picture);
      copy->scenery = scenery;
      after.push_back(std::move(copy));
    }
    seat->picture = after[place];
  }
}

}  // namespace scancast
