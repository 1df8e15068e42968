// Pictures of any height for files and image URLs, rendered on many workers and written row by row
// (Barkan and Gordon, "The scanline principle", 5.6).
#pragma once

#include <functional>

#include "server/pool/worker_pool.hpp"

namespace scancast {

/// Renders one picture in ranges of scanlines on several workers, and writes its rows in order. It holds about 2 MiB,
/// or 16 rows if that is more, for each thread and two more.
class PosterJob : public Job {
 public:
  PosterJob(FrameRequest request, std::shared_ptr<Account> account, int threads);

 protected:
  bool run(size_t part, Workspace& workspace) override;
  /// Takes the next rows. Calls come from any worker and never overlap.
  virtual void write(const Rows& rows) = 0;

 private:
  void deliver(size_t part) override;
  Rect rangeOf(size_t part) const;

  int width_, height_;
  std::shared_ptr<const Frame> frame_;
  std::vector<std::vector<uint8_t>> ranges_;  ///< A ring.
};

/// Renders a whole picture into `sink`, and returns what the renderers counted. `progress` is told the share that is
/// done; it and the sink are called from the pool's threads, one call at a time. Throws what they or the renderer
/// throw.
Counters renderPoster(WorkerPool& pool, const FrameRequest& request, RowSink& sink,
                      const std::function<void(double share)>& progress = {});

/// For a drawing, which takes a scene alone: the request's, without what it hides.
std::shared_ptr<const Scene> sceneToDraw(const FrameRequest& request);

}  // namespace scancast
