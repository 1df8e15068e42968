#include "server/stream/jobs/frame_job.hpp"

#include <deque>

#include "core/image/resampler.hpp"

namespace scancast {
namespace {

/// Waking the network thread for every strip of a quick frame would cost more than it gains.
constexpr std::chrono::milliseconds kGatherStrips{4};
constexpr size_t kMostPartsAhead = 40;

bool hasSizeOf(const Format& format, const View& view) {
  return format.width == view.width && format.height == view.height;
}

bool isDirect(const FrameJob::Order& order) {
  const Format& format = order.outputs.front().format;
  return order.outputs.size() == 1 && hasSizeOf(format, order.shot->view) && !format.whole;
}

std::vector<Rect> partsOf(const FrameJob::Order& order) {
  if (isDirect(order) && !order.outputs.front().damage.empty()) return markedRuns(order.outputs.front().damage);
  const Format format{order.shot->view.width, order.shot->view.height};
  std::vector<Rect> parts;
  for (int top = 0; top < format.height; top = parts.back().bottom) {
    parts.push_back({0, top, format.width, stripBottom(format, top)});
  }
  return parts;
}

}  // namespace

/// Hands each row to all outputs.
class FrameJob::Pipeline final : public RowSink {
 public:
  Pipeline(const View& view, std::vector<Output>& outputs) : writers_(outputs.size()) {
    for (size_t index = 0; index < outputs.size(); ++index) {
      const Format& format = outputs[index].format;
      RowSink* sink = &writers_[index];
      writers_[index].begin(outputs[index], index, {0, 0, format.width, format.height});
      if (!hasSizeOf(format, view)) {
        sink = &resamplers_.emplace_back(view.width, view.height, format.width, format.height, *sink);
      }
      sinks_.push_back(sink);
    }
  }

  void write(const Rows& rows) override {
    for (RowSink* sink : sinks_) sink->write(rows);
    rowCount_ += rows.count;
  }
  int rowCount() const { return rowCount_; }
  void take(std::vector<Strip>& strips) {
    for (StripWriter& writer : writers_) writer.take(strips);
  }

 private:
  std::vector<StripWriter> writers_;
  std::deque<Resampler> resamplers_;
  std::vector<RowSink*> sinks_;
  int rowCount_ = 0;
};

std::shared_ptr<FrameJob> FrameJob::make(Services& services, Order order) {
  std::vector<Rect> parts = partsOf(order);
  return std::make_shared<FrameJob>(services, std::move(order), std::move(parts));
}

FrameJob::FrameJob(Services& services, Order order, std::vector<Rect> parts)
    : Job({.account = order.account,
           .urgency = order.urgency,
           .parts = parts.size(),
           .lookahead = isDirect(order) ? kMostPartsAhead : 1,
           .slow = order.shot->slow(),
           .after = order.after}),
      services_(services),
      order_(std::move(order)),
      parts_(std::move(parts)),
      encoded_(parts_.size()) {}

FrameJob::~FrameJob() = default;

bool FrameJob::run(size_t part, Workspace& workspace) {
  std::call_once(begun_, [&] {
    began_ = Clock::now();
    frame_ = order_.shot->frame();
    if (!isDirect(order_)) pipeline_ = std::make_unique<Pipeline>(order_.shot->view, order_.outputs);
  });
  try {
    return renderPart(part, workspace);
  } catch (Postponed& postponed) {
    postpone(std::move(postponed.prepare));
    return false;
  }
}

bool FrameJob::renderPart(size_t part, Workspace& workspace) {
  Rect rect = parts_[part];
  if (pipeline_) {
    rect.top = pipeline_->rowCount();
    if (!workspace.renderer.render(frame_, rect, *pipeline_, &cancelled())) return false;
    pipeline_->take(encoded_[part]);
  } else {
    auto& writer = workspace.tools.get<StripWriter>([] { return StripWriter(); });
    writer.begin(order_.outputs.front(), 0, rect);
    if (!workspace.renderer.render(frame_, rect, writer, &cancelled())) return false;
    writer.take(encoded_[part]);
  }
  return true;
}

void FrameJob::postpone(std::function<void()> prepare) {
  postponed_ = true;
  services_.pool.hold(*this);
  ThreadPool& preparers = order_.shot->slow() ? services_.slowPreparer : services_.preparers;
  preparers.post([self = shared_from_this(), prepare = std::move(prepare)] {
    if (!self->cancelled()) prepare();
    self->services_.pool.release(*self);
  });
}

void FrameJob::deliver(size_t part) {
  std::vector<Strip> strips = std::move(encoded_[part]);
  std::move(strips.begin(), strips.end(), std::back_inserter(ready_));
  const Clock::time_point now = Clock::now();
  if (part + 1 == parts_.size() || now - reported_ < kGatherStrips) return;
  strips = takeReady(false);
  if (strips.empty()) return;
  reported_ = now;
  order_.report({std::move(strips)});
}

void FrameJob::finish(std::exception_ptr error) {
  frame_.reset();
  pipeline_.reset();
  Ending ending{.cpuSeconds = cpuSeconds(), .began = began_, .postponed = postponed_};
  if (error) {
    ending.error = asError(error);
    return order_.report({.ending = std::move(ending)});
  }
  ending.tags = visibleTags(*order_.shot);
  for (Output& output : order_.outputs) ending.hashes.push_back(std::move(output.hashes));
  order_.report({takeReady(true), std::move(ending)});
}

std::vector<Strip> FrameJob::takeReady(bool ended) {
  std::vector<Strip> taken = std::exchange(ready_, {});
  for (size_t output = 0; output < order_.outputs.size(); ++output) {
    if (order_.outputs[output].damage.empty()) continue;
    const auto newest =
        std::find_if(taken.rbegin(), taken.rend(), [&](const Strip& each) { return each.output == output; });
    if (newest == taken.rend()) continue;
    newest->last = ended;
    if (ended) continue;
    ready_.push_back(std::move(*newest));
    taken.erase(std::next(newest).base());
  }
  return taken;
}

}  // namespace scancast
