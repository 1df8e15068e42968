#include "server/stream/jobs/frame_job.hpp"

#include <algorithm>

#include "server/pool/frame_memory.hpp"
#include "server/stream/jobs/depth_writer.hpp"

namespace scancast {
namespace {

/// Waking the network thread for every strip of a quick frame would cost more than it gains.
constexpr std::chrono::milliseconds kGatherStrips{8};
constexpr size_t kMostStripsAhead = 40, kMostTileRowsAhead = 4;

bool isDirect(const FrameJob::Order& order) {
  const Format& format = order.outputs.front().format;
  const View& view = order.shot->view;
  return order.outputs.size() == 1 && format.width == view.width && format.height == view.height && !format.whole;
}

std::vector<Rect> partsOf(const FrameJob::Order& order) {
  const bool direct = isDirect(order);
  if (direct && !order.outputs.front().damage.empty()) return markedRuns(order.outputs.front().damage);
  const Format format = direct ? order.outputs.front().format : Format{order.shot->view.width, order.shot->view.height};
  std::vector<Rect> parts;
  for (int top = 0; top < format.height; top = parts.back().bottom) {
    parts.push_back(
        {0, top, format.width,
         direct ? stripBottom(format, top, order.outputs.front().alone) : std::min(top + kTileSide, format.height)});
  }
  return parts;
}

size_t lookaheadOf(const FrameJob::Order& order, size_t threads) {
  if (isDirect(order)) return kMostStripsAhead;
  return threads == 1 ? 1 : std::min(threads + 1, kMostTileRowsAhead);
}

}  // namespace

std::shared_ptr<FrameJob> FrameJob::make(Services& services, Order order) {
  std::vector<Rect> parts = partsOf(order);
  return std::make_shared<FrameJob>(services, std::move(order), std::move(parts));
}

FrameJob::FrameJob(Services& services, Order order, std::vector<Rect> parts)
    : Job({.account = order.account,
           .urgency = order.urgency,
           .parts = parts.size(),
           .lookahead = lookaheadOf(order, services.pool.threads()),
           .slow = order.shot->slow(),
           .after = order.after,
           .memory =
               frameMemory({.scene = order.shot->snapshot->scene, .view = order.shot->view, .pass = order.shot->pass}),
           .takesEvenTurns = order.outputs.front().format.thrifty}),
      services_(services),
      order_(std::move(order)),
      parts_(std::move(parts)),
      encoded_(parts_.size()) {}

bool FrameJob::run(size_t part, Workspace& workspace) {
  std::call_once(begun_, [&] {
    began_ = Clock::now();
    frame_ = order_.shot->frame();
    if (!isDirect(order_))
      pipeline_ = std::make_unique<Pipeline>(order_.shot->view, order_.outputs, traits().lookahead);
  });
  try {
    return renderPart(part, workspace);
  } catch (Postponed& postponed) {
    postponed_ = true;
    services_.preparation.prepare(shared_from_this(), std::move(postponed.prepare));
    return false;
  }
}

bool FrameJob::renderPart(size_t part, Workspace& workspace) {
  std::vector<Strip>& strips = encoded_[part];
  strips.clear();
  if (pipeline_) {
    return std::ranges::all_of(pipeline_->runsIn(parts_[part]), [&](const Rect& run) {
      Pipeline::Window window = pipeline_->windowOf(run);
      return renderRect(run, window, workspace, strips);
    });
  }
  auto& writer = workspace.tools.get<StripWriter>([] { return StripWriter(); });
  writer.begin(order_.outputs.front(), 0, parts_[part]);
  if (!renderRect(parts_[part], writer, workspace, strips)) return false;
  writer.take(strips);
  return true;
}

bool FrameJob::renderRect(const Rect& rect, RowSink& sink, Workspace& workspace, std::vector<Strip>& strips) {
  if (!order_.withDepth) return workspace.renderer.render(frame_, rect, sink, &cancelled());
  const Camera camera = order_.shot->camera();
  const int step = depthStep(camera.width(), camera.height());
  std::vector<float> nearness;
  NearnessSamples samples{step, nearness};
  if (!workspace.renderer.render(frame_, rect, sink, &cancelled(), &samples)) return false;
  const Rect grid = depthSamplesIn(rect, step);
  auto& writer = workspace.tools.get<DepthWriter>([] { return DepthWriter(); });
  strips.push_back({Strip::kDepth, grid,
                    Bytes(writer.encode(nearness, grid.width(), camera, !order_.outputs.front().format.thrifty))});
  return true;
}

void FrameJob::deliver(size_t part) {
  std::vector<Strip> strips = std::move(encoded_[part]);
  if (pipeline_) pipeline_->passOn(parts_[part], strips);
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
  // No depth may follow a frame's last strip.
  std::stable_partition(taken.begin(), taken.end(), [](const Strip& strip) { return strip.output == Strip::kDepth; });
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
