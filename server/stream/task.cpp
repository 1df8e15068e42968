#include "server/stream/task.hpp"

#include <algorithm>

#include "server/stream/announcements.hpp"

namespace scancast {
namespace {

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
  TileMask mask(format.width, format.height);
  for (const Rect& rect : damage.rects) markTiles(mask, resampledRect(rect, {0, 0, view.width, view.height}, inner));
  return mask;
}

}  // namespace

bool Task::draw(Services& services, Order order, const std::vector<Format>& formats, Task* waiting) {
  const auto task = std::make_shared<Task>(services, std::move(order));
  const std::vector<size_t> outputs = task->prepare(formats, nullptr);
  if (!task->enqueue(waiting)) return false;
  task->beginStreams(outputs);
  return true;
}

void Task::drawNext(Services& services, Order order, const Format& format) {
  ClientStream& stream = *order.streams.front();
  const auto task = std::make_shared<Task>(services, std::move(order));
  task->prepare({format}, stream.assignment().task->job_);
  if (!task->enqueue(stream.nextTask().get())) return;
  task->early_.emplace();
  stream.queueNext(task->assignmentOf(stream, 0));
}

void Task::findDamage(Services& services, Order order, ChangedBoxes changes) {
  const auto task = std::make_shared<Task>(services, std::move(order));
  task->job_ = std::make_shared<DamageJob>(task->order_.shot, std::move(changes), task->order_.account,
                                           viaLoop(services, task->weak_from_this(), &Task::keepPictures));
  task->enqueue(nullptr);
  for (ClientStream* stream : task->order_.streams) {
    stream->begin({.task = task, .work = Work::FindDamage, .sceneVersion = task->order_.sceneVersion});
  }
}

void Task::update(Services& services, Order order, const Damage& damage) {
  const auto task = std::make_shared<Task>(services, std::move(order));
  std::vector<const ShownPicture*> before;
  std::vector<size_t> places;
  for (const ClientStream* stream : task->order_.streams) places.push_back(placeIn(before, stream->picture().get()));
  std::vector<Output> outputs;
  for (const ShownPicture* picture : before) {
    const Format& format = picture->format;
    outputs.push_back({format, picture->hashes.empty() ? TileHashes(format.width, format.height) : picture->hashes,
                       format.whole ? TileMask() : damagedTiles(damage, task->order_.shot->view, format)});
    task->pictures_.push_back({nullptr, format, {}, picture->final, picture->cpuSeconds});
  }
  task->makeJob(std::move(outputs));
  task->enqueue(nullptr);
  task->beginStreams(places);
}

std::vector<size_t> Task::prepare(const std::vector<Format>& formats, const std::shared_ptr<Job>& after) {
  const Shot& shot = *order_.shot;
  const bool lastPass =
      !order_.predicted && order_.work != Work::Surround && !nextPass(*shot.snapshot->scene, shot.view, shot.pass);
  std::vector<std::pair<Format, bool>> kinds;
  std::vector<size_t> places;
  for (size_t index = 0; index < formats.size(); ++index) {
    const bool final = lastPass && formats[index] == order_.streams[index]->stillFormat(true);
    places.push_back(placeIn(kinds, {formats[index], final}));
  }
  // With a frame and its successor for each of the other workers, none will come to help.
  const bool alone =
      order_.work == Work::Fresh && services_.pool.jobCount() + 2 >= 2 * static_cast<size_t>(services_.pool.threads());
  std::vector<Output> outputs;
  for (const auto& [format, final] : kinds) {
    // A moving user's frames are not worth hashing: they will hardly be updated.
    outputs.push_back({format, order_.work == Work::Refine ? TileHashes(format.width, format.height) : TileHashes()});
    outputs.back().alone = alone && !final;  // A final frame's bytes never depend on the load.
    pictures_.push_back({nullptr, format, {}, final});
  }
  makeJob(std::move(outputs), after);
  return places;
}

void Task::makeJob(std::vector<Output> outputs, const std::shared_ptr<Job>& after) {
  withDepth_ = std::ranges::any_of(order_.streams, [&](const ClientStream* stream) { return takesDepth(*stream); });
  job_ = FrameJob::make(services_, {order_.shot, std::move(outputs), withDepth_, order_.account,
                                    order_.work == Work::Fresh ? Urgency::Moving : Urgency::Background,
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

ClientStream::Assignment Task::assignmentOf(const ClientStream& stream, size_t output) {
  const ShownPicture& picture = pictures_[output];
  const FrameNotice notice{order_.work, picture.format, order_.predicted, withDepth_, order_.settingsId};
  // A surround does not bring the stream's picture up to date.
  const uint64_t sceneVersion = order_.work == Work::Surround ? stream.sceneVersion() : order_.sceneVersion;
  return {shared_from_this(),
          order_.work,
          output,
          picture.format,
          picture.final,
          sceneVersion,
          stream.reprojects() ? frameMessage(*order_.shot, notice) : Bytes()};
}

void Task::beginStreams(const std::vector<size_t>& outputs) {
  for (size_t index = 0; index < outputs.size(); ++index) {
    ClientStream& stream = *order_.streams[index];
    stream.begin(assignmentOf(stream, outputs[index]));
  }
}

void Task::takeOver() {
  queuedAt_ = Clock::now();
  services_.loop->post([weak = weak_from_this()] {
    const auto self = weak.lock();
    if (!self || !self->early_) return;
    std::vector<FrameJob::Report> reports = std::move(*self->early_);
    self->early_.reset();
    for (FrameJob::Report& report : reports) self->onReport(std::move(report));
  });
}

void Task::resumeFor(const ClientStream& stream) {
  if (!paused_ || stream.outbox().backlog() > kPauseBacklog / 2) return;
  paused_ = false;
  services_.pool.release(*job_);
}

void Task::abandon(ClientStream& stream) {
  const std::shared_ptr<Task> self = stream.assignment().task;  // The stream may be its last owner.
  if (const auto next = stream.nextTask()) services_.pool.cancel(*next->job_);
  stream.abandon();
  std::erase(order_.streams, &stream);
  if (order_.streams.empty()) services_.pool.cancel(*job_);
  if (order_.work != Work::FindDamage) services_.metrics.add(Metrics::Count::AbandonedFrames);
}

void Task::onReport(FrameJob::Report report) {
  if (early_) return early_->push_back(std::move(report));
  for (ClientStream* stream : order_.streams) {
    for (const Strip& strip : report.strips) {
      const bool wanted =
          strip.output == Strip::kDepth ? takesDepth(*stream) : strip.output == stream->assignment().output;
      if (wanted) stream->outbox().push(strip, Clock::now());
    }
  }
  if (report.ending && order_.work == Work::Surround) return keepPictures(std::nullopt);
  if (report.ending) return conclude(std::move(*report.ending));
  pauseIfAhead();
}

void Task::keepPictures(const std::optional<Damage>& damage) {
  for (ClientStream* stream : order_.streams) stream->finish(stream->picture(), Clock::now());
  order_.done(order_, damage);
}

void Task::pauseIfAhead() {
  size_t least = SIZE_MAX;
  for (const ClientStream* stream : order_.streams) least = std::min(least, stream->outbox().backlog());
  for (ClientStream* stream : std::vector(order_.streams)) {
    if (stream->outbox().backlog() > least + kMostBehind) abandon(*stream);
  }
  if (least <= kPauseBacklog || std::exchange(paused_, true)) return;
  pausedAt_ = Clock::now();
  patience_.ringBy(*pausedAt_ + kLongestPause);
  services_.pool.hold(*job_);
}

void Task::giveUpIfStalled() {
  if (!paused_ || !pausedAt_) return;
  if (Clock::now() < *pausedAt_ + kLongestPause) return patience_.ringBy(*pausedAt_ + kLongestPause);
  const auto self = shared_from_this();
  while (!order_.streams.empty()) abandon(*order_.streams.back());
}

void Task::conclude(FrameJob::Ending ending) {
  const Clock::time_point now = Clock::now();
  queuedAt_ = std::min(queuedAt_, ending.began);
  const double seconds = secondsBetween(queuedAt_, now);
  std::vector<std::shared_ptr<const ShownPicture>> pictures(pictures_.size());
  const auto record = std::make_shared<const ShotRecord>(*order_.shot);
  for (size_t output = 0; output < ending.hashes.size(); ++output) {
    pictures_[output].shot = record;
    pictures_[output].hashes = std::move(ending.hashes[output]);
    if (order_.work != Work::Update) pictures_[output].cpuSeconds = ending.cpuSeconds;
    pictures[output] = std::make_shared<const ShownPicture>(std::move(pictures_[output]));
  }
  const bool measured = order_.work == Work::Fresh && !ending.error;
  if (measured) {
    services_.metrics.observe(Metrics::Time::FrameCpu, ending.cpuSeconds);
    services_.metrics.observe(Metrics::Time::Frame, seconds);
  }
  for (ClientStream* stream : order_.streams) {
    Outbox& outbox = stream->outbox();
    if (ending.error) {
      outbox.display().showError(outbox.header().seq, *ending.error);
    } else {
      stream->showTags(ending.tags, order_.shot->view);
    }
    if (measured) {
      stream->learn(ending.postponed || pausedAt_ ? 0 : seconds, secondsBetween(queuedAt_, ending.began),
                    services_.crowdSize, now);
    }
    const std::shared_ptr<Task> next = stream->nextTask();
    if (next && outbox.holdsStrips()) {
      services_.pool.cancel(*next->job_);
      stream->dropNext();
    } else if (next) {
      next->takeOver();
    }
    stream->finish(pictures[stream->assignment().output], now);
  }
  order_.done(order_, std::nullopt);
}

void relabel(const Task::Order& order) {
  const auto record = std::make_shared<const ShotRecord>(*order.shot);
  std::vector<std::shared_ptr<const ShownPicture>> before, after;
  for (ClientStream* stream : order.streams) {
    const size_t place = placeIn(before, stream->picture());
    if (place == after.size()) {
      auto copy = std::make_shared<ShownPicture>(*stream->picture());
      copy->shot = record;
      after.push_back(std::move(copy));
    }
    stream->relabel(after[place], order.sceneVersion);
  }
}

}  // namespace scancast
