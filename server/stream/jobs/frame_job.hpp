// The job that renders a frame and encodes its strips.
#pragma once

#include "server/services.hpp"
#include "server/stream/jobs/pipeline.hpp"
#include "server/stream/shot.hpp"

namespace scancast {

/// Renders a shot once, and encodes it for each output. Any worker may take any part. With one output of the shot's
/// size, it also encodes the part. Otherwise the rows of a few parts wait for their turn, and go in order through a
/// resampler for each other size (Barkan and Gordon, "The scanline principle", 5.4).
class FrameJob final : public Job, public std::enable_shared_from_this<FrameJob> {
 public:
  struct Ending {
    std::optional<Error> error;
    std::vector<TileHashes> hashes;  ///< For each output.
    std::vector<Tag> tags;
    double cpuSeconds;
    Clock::time_point began;
    bool postponed;  ///< It waited for a texture or for light, so its time is not typical.
  };
  /// The next strips, in order. The last report has an ending.
  struct Report {
    std::vector<Strip> strips;
    std::optional<Ending> ending;
  };
  struct Order {
    std::shared_ptr<const Shot> shot;
    std::vector<Output> outputs;
    bool withDepth;
    std::shared_ptr<Account> account;
    Urgency urgency;
    std::function<void(Report)> report;  ///< Called by workers.
    std::weak_ptr<const Job> after;
  };

  static std::shared_ptr<FrameJob> make(Services& services, Order order);
  FrameJob(Services& services, Order order, std::vector<Rect> parts);

 private:
  bool run(size_t part, Workspace& workspace) override;
  void deliver(size_t part) override;
  void finish(std::exception_ptr error) override;
  bool renderPart(size_t part, Workspace& workspace);
  /// Also adds the rectangle's depth to `strips`, if that is wanted.
  bool renderRect(const Rect& rect, RowSink& sink, Workspace& workspace, std::vector<Strip>& strips);
  /// All of `ready_` but, of damage, each output's newest strip, which may turn out to be the last.
  std::vector<Strip> takeReady(bool ended);

  Services& services_;
  Order order_;
  std::vector<Rect> parts_;
  std::once_flag begun_;
  Clock::time_point began_, reported_;
  std::shared_ptr<const Frame> frame_;
  std::unique_ptr<Pipeline> pipeline_;
  std::vector<std::vector<Strip>> encoded_;  ///< By part.
  std::vector<Strip> ready_;
  std::atomic<bool> postponed_{false};
};

}  // namespace scancast
