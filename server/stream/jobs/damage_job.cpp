#include "server/stream/jobs/damage_job.hpp"

#include "core/visibility/sbuffer/sbuffer.hpp"

namespace scancast {
namespace {

/// The ray's parameter where it enters a box. Infinite if it misses.
double entryDepth(const Ray& ray, const Box& box) {
  const dvec3 toLow = (box.low - ray.origin) / ray.direction, toHigh = (box.high - ray.origin) / ray.direction;
  const dvec3 enter = glm::min(toLow, toHigh), leave = glm::max(toLow, toHigh);
  const double first = std::max({enter.x, enter.y, enter.z, 0.0});
  return first > std::min({leave.x, leave.y, leave.z}) ? std::numeric_limits<double>::infinity() : first;
}

/// Tests boxes against the depths of a scene, one band at a time.
class OcclusionTest {
 public:
  bool shows(const Sweep& sweep, Box box) {
    const Camera& camera = sweep.camera;
    // Grown by a pixel, it cannot slip between the pixels' centres.
    const double pixel = camera.sampleSize() * (camera.orthographic() ? 1 : glm::distance(box.centre(), camera.eye()));
    box = {box.low - pixel, box.high + pixel};
    Rect rect = camera.cover(box);
    if (rect.empty()) return false;
    rect.left -= rect.left % kBandRows;
    rect.top -= rect.top % kBandRows;
    engine_.begin(sweep, rect);
    for (int top = rect.top; top < rect.bottom; top += kBandRows) {
      band_.reset(rect.left, top, rect.width());
      engine_.draw(band_);
      if (showsInBand(camera, box, std::min(kBandRows, rect.bottom - top))) return true;
    }
    return false;
  }

 private:
  bool showsInBand(const Camera& camera, const Box& box, int rows) const {
    const double nearest =
        glm::dot(box.centre() - camera.eye(), camera.forward()) - glm::dot(box.size(), glm::abs(camera.forward())) / 2;
    const double mostNearness = camera.nearness(std::max(nearest, camera.nearDepth()));
    for (int x = 0; x < band_.width(); ++x) {
      for (int row = 0; row < rows; ++row) {
        const float nearness = band_.columns[x].nearness[row];
        if (nearness > mostNearness) continue;
        const double entry = entryDepth(camera.ray(band_.left + x + 0.5, band_.top + row + 0.5), box);
        if (entry < (nearness > 0 ? camera.depth(nearness) : std::numeric_limits<double>::infinity())) return true;
      }
    }
    return false;
  }

  SBuffer engine_;
  Band band_;
};

}  // namespace

DamageJob::DamageJob(std::shared_ptr<const Shot> shot, ChangedBoxes changes, std::shared_ptr<Account> account,
                     std::function<void(Damage)> report)
    : Job({.account = std::move(account)}),
      shot_(std::move(shot)),
      changes_(std::move(changes)),
      report_(std::move(report)) {}

bool DamageJob::run(size_t /*part*/, Workspace& workspace) {
  constexpr size_t kMostTests = 80;  // Beyond that, testing costs more than drawing.
  auto& test = workspace.tools.get<OcclusionTest>([] { return OcclusionTest(); });
  const std::shared_ptr<const Frame> frame = shot_->frame();
  const Sweep sweep{shot_->snapshot->scene, shot_->camera(), shot_->view.section, Transparency::Skip};
  size_t tests = 0;
  const auto assess = [&](const Box& box, bool castsShadows) {
    const Rect own = affectedPixels(*frame, box, false);
    const Rect all = castsShadows ? affectedPixels(*frame, box, true) : own;
    const bool shows =
        !own.empty() && (shot_->view.style == Style::XRay || ++tests > kMostTests || test.shows(sweep, box));
    damage_.inPlainSight = damage_.inPlainSight || shows;
    if (!all.empty() && (shows || all != own)) damage_.rects.push_back(all);
  };
  for (const Box& box : changes_.edits) assess(box, true);
  for (const Box& box : changes_.avatars) assess(box, false);
  return true;
}

void DamageJob::finish(std::exception_ptr error) {
  report_(error ? Damage{{{0, 0, shot_->view.width, shot_->view.height}}, true} : std::move(damage_));
}

}  // namespace scancast
