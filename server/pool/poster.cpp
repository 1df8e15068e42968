#include "server/pool/poster.hpp"

#include <algorithm>
#include <future>

#include "core/render/plan.hpp"
#include "server/pool/frame_memory.hpp"
#include "server/pool/row_buffer.hpp"

namespace scancast {
namespace {

int rowsInRange(int width) {
  constexpr int kRangeBytes = 2 << 20;
  return std::clamp(kRangeBytes / (4 * width * kBandRows), 1, 4) * kBandRows;
}

Job::Traits posterTraits(const FrameRequest& request, std::shared_ptr<Account> account, int threads) {
  const View& view = request.view;
  const int rows = rowsInRange(view.width);
  return {.account = std::move(account),
          .parts = static_cast<size_t>((view.height + rows - 1) / rows),
          .lookahead = static_cast<size_t>(threads + 2),
          .slow = !usesSBuffer(view),
          .memory = frameMemory(request)};
}

class AwaitedPoster final : public PosterJob {
 public:
  AwaitedPoster(const FrameRequest& request, int threads, RowSink& sink, const std::function<void(double)>& progress)
      : PosterJob(request, std::make_shared<Account>(), threads),
        rowCount_(request.view.height),
        sink_(sink),
        progress_(progress) {}

  std::future<void> outcome() { return outcome_.get_future(); }

 private:
  void write(const Rows& rows) override {
    sink_.write(rows);
    rowsWritten_ += rows.count;
    if (progress_) progress_(static_cast<double>(rowsWritten_) / rowCount_);
  }
  void finish(std::exception_ptr error) override {
    if (error) return outcome_.set_exception(error);
    outcome_.set_value();
  }

  int rowCount_, rowsWritten_ = 0;
  RowSink& sink_;
  const std::function<void(double)>& progress_;
  std::promise<void> outcome_;
};

}  // namespace

PosterJob::PosterJob(FrameRequest request, std::shared_ptr<Account> account, int threads)
    : Job(posterTraits(request, std::move(account), threads)),
      width_(request.view.width),
      height_(request.view.height),
      frame_(makeFrame(std::move(request))),
      ranges_(traits().lookahead) {}

bool PosterJob::run(size_t part, Workspace& workspace) {
  const Rect range = rangeOf(part);
  std::vector<uint8_t>& pixels = ranges_[part % ranges_.size()];
  pixels.clear();
  pixels.reserve(size_t{4} * width_ * range.height());
  RowBuffer buffer(pixels);
  return workspace.renderer.render(frame_, range, buffer, &cancelled());
}

void PosterJob::deliver(size_t part) {
  const size_t stride = size_t{4} * width_;
  const uint8_t* pixels = ranges_[part % ranges_.size()].data();
  for (int row = 0, rows = rangeOf(part).height(); row < rows; row += kBandRows) {
    write({pixels + row * stride, stride, width_, std::min(kBandRows, rows - row)});
  }
  if (part + 1 == traits().parts) frame_.reset();
}

Rect PosterJob::rangeOf(size_t part) const {
  const int rows = rowsInRange(width_), top = static_cast<int>(part) * rows;
  return {0, top, width_, std::min(top + rows, height_)};
}

Counters renderPoster(WorkerPool& pool, const FrameRequest& request, RowSink& sink,
                      const std::function<void(double)>& progress) {
  const auto job = std::make_shared<AwaitedPoster>(request, pool.threads(), sink, progress);
  std::future<void> outcome = job->outcome();
  pool.submit(job);
  outcome.get();
  return pool.takeCounters();
}

std::shared_ptr<const Scene> sceneToDraw(const FrameRequest& request) {
  return request.hidden ? std::make_shared<const Scene>(request.scene->masked(request.hidden)) : request.scene;
}

}  // namespace scancast
