#include "server/stream/client_stream.hpp"

#include <cassert>
#include <cmath>

#include "server/stream/announcements.hpp"

namespace scancast {
namespace {

double areaWith(const dvec2& margin) {
  return (1 + margin.x) * (1 + margin.y);
}

}  // namespace

void ClientStream::setRequest(const StreamRequest& request) {
  request_ = request;
  autoQuality_.aimFor(request.reprojects ? kWarpedFrameTimes : kShownFrameTimes);
  outbox_.flow().allowBursts(request.reprojects ? kWarpedFrameTimes.link : 0);
}

void ClientStream::changeRequest(uint32_t seq, const View& view, const StreamChange& change) {
  setRequest({seq, view.width, view.height, view.quality, change.exact.value_or(exact()),
              change.reproject.value_or(reprojects())});
}

Format ClientStream::freshFormat() const {
  const StreamRequest request = request_.value_or(StreamRequest{});
  const Format full = stillFormat(request.exact);
  if (request.quality || request.exact) return widened(full, margin_);
  return widened(autoQuality_.choose(full, outbox_.flow().bytesPerSecond() / areaWith(margin_)), margin_);
}

Format ClientStream::stillFormat(bool lastPass) const {
  const StreamRequest request = request_.value_or(StreamRequest{});
  const int quality = lastPass ? AutoQuality::kFinalQuality : AutoQuality::kSmoothQuality;
  return {
      .width = request.width, .height = request.height, .quality = request.quality.value_or(quality), .whole = player_};
}

void ClientStream::outdate(Clock::time_point now) {
  assert(!assignment_.task || assignment_.work == Work::Fresh);
  state_ = assignment_.task ? State::Overtaken : State::Owed;
  outbox_.dropHeld();
  picture_.reset();
  outdatedAt_ = now;
}

void ClientStream::begin(Assignment assignment) {
  assert(!next_);
  state_ = State::Receiving;
  sceneVersion_ = assignment.sceneVersion;
  allDamaged_ = allDamaged_ && assignment.work == Work::Surround;
  if (assignment.work != Work::FindDamage) outbox_.beginFrame(headerOf(assignment));
  assignment_ = std::move(assignment);
}

void ClientStream::queueNext(Assignment assignment) {
  assert(state_ == State::Overtaken);
  state_ = State::Receiving;
  sceneVersion_ = assignment.sceneVersion;
  const FrameHeader header = headerOf(assignment);
  next_ = {std::move(assignment), header};
}

void ClientStream::dropNext() {
  next_.reset();
  state_ = State::Overtaken;
}

void ClientStream::finish(std::shared_ptr<const ShownPicture> picture, Clock::time_point now) {
  finished_ = {assignment_.work, now};
  if (next_) {
    assignment_ = std::move(next_->assignment);
    outbox_.beginFrame(next_->header);
    next_.reset();
    return;
  }
  assignment_ = {};
  state_ = state_ == State::Overtaken ? State::Owed : State::Resting;
  if (state_ == State::Resting) picture_ = std::move(picture);
}

void ClientStream::abandon() {
  state_ = State::Owed;
  assignment_ = {};
  next_.reset();
  outbox_.dropHeld();
  picture_.reset();
}

void ClientStream::damageAll() {
  allDamaged_ = true;
}

void ClientStream::relabel(std::shared_ptr<const ShownPicture> picture, uint64_t sceneVersion) {
  assert(state_ == State::Resting);
  picture_ = std::move(picture);
  sceneVersion_ = sceneVersion;
}

bool ClientStream::canOverlap(Clock::time_point now) const {
  constexpr double kBriefSeconds = 0.01;
  return writable(now) && static_cast<double>(freshFrameBytes_) < outbox_.flow().bytesPerSecond() * kBriefSeconds;
}

void ClientStream::showTags(std::vector<Tag> tags, const View& view) {
  const Format& format = outbox_.header().format;
  const Rect inner = letterbox(view.width, view.height, format);
  const auto rounded = [](double share) { return std::round(share * 1e4) / 1e4; };
  for (Tag& tag : tags) {
    tag.x = rounded((inner.left + tag.x * inner.width()) / format.width);
    tag.y = rounded((inner.top + tag.y * inner.height()) / format.height);
  }
  if (tags == tags_) return;
  tags_ = std::move(tags);
  outbox_.display().announce(tagsMessage(outbox_.header().seq, tags_, reprojects()));
}

void ClientStream::learn(double seconds, double queueSeconds, CrowdSize& crowd, Clock::time_point now) {
  constexpr std::chrono::milliseconds kLimitPatience{700};
  freshFrameBytes_ = outbox_.frameBytes();
  // It learns what the frame would have been without its margin.
  const FrameHeader& header = outbox_.header();
  const double area = areaWith(header.margin);
  autoQuality_.learn({stillFormat(false), widened(header.format, 1.0 / (1.0 + header.margin) - 1.0),
                      static_cast<size_t>(static_cast<double>(freshFrameBytes_) / area),
                      outbox_.flow().bytesPerSecond() / area, seconds, queueSeconds},
                     crowd);
  if (limitAgreed_ && autoQuality_.limit() != limit_) {
    if (now - *limitAgreed_ < kLimitPatience) return;
    limit_ = autoQuality_.limit();
    outbox_.display().announce(limitMessage(limit_));
  }
  limitAgreed_ = now;
}

FrameHeader ClientStream::headerOf(const Assignment& assignment) const {
  return {request_.value_or(StreamRequest{}).seq, outdatedAt_, assignment.format,      assignment.final,
          assignment.work == Work::Fresh,         margin_,     assignment.announcement};
}

}  // namespace scancast
