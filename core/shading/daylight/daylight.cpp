#include "core/shading/daylight/daylight.hpp"

#include <malloc.h>

#include <thread>

#include "core/shading/daylight/changes.hpp"
#include "core/shading/daylight/daylight_file.hpp"

namespace scancast {
namespace {

/// A small change renews the probes within this many cells, and along its shadow.
constexpr double kChangeReach = 5;
/// Fewer probes are worked out about as quickly as they are read.
constexpr size_t kFewestStoredProbes = 4000;

float lowestPoint(const Surfaces& surfaces) {
  return std::ranges::min(surfaces.vertices, {}, [](const vec3& vertex) { return vertex.y; }).y;
}

}  // namespace

Daylight::Daylight(std::shared_ptr<const Scene> scene, const dvec3& sun, std::shared_ptr<const Daylight> base,
                   bool stored)
    : sun_(sun), stored_(stored), scene_(std::move(scene)), base_(std::move(base)) {}

void Daylight::advance() const {
  if (base_ && base_->phase() < Phase::Coarse) return base_->advance();
  if (Phase expected = Phase::New; phase_.compare_exchange_strong(expected, Phase::SettingUp)) {
    try {
      setUp();
    } catch (const std::exception&) {
      phase_ = Phase::Failed;  // Pictures keep plain light.
    }
    scene_ = nullptr;
  } else if (phase() == Phase::Tracing && nextCoarse_ < coarse().probes.size()) {
    traceSome();
  } else if (phase() < Phase::Coarse) {
    std::this_thread::sleep_for(std::chrono::milliseconds(2));
  }
}

void Daylight::setUp() const {
  Surfaces surfaces;
  if (base_ && base_->usable()) {
    solution_ = base_->solution_;
    surfaces = collectSurfaces(*scene_, layout().fromWorld(), Layout::kGrain);
    for (const Box& world : changesOf(*scene_).boxes) {
      Box box = world.transformed(layout().fromWorld());
      const dvec3 shadow = -dvec3(sources().sun) * box.diagonal();
      box.add(Box{box.low + shadow, box.high + shadow});
      changed_.push_back({box.low - kChangeReach, box.high + kChangeReach});
    }
  } else if (!base_) {
    solution_ = std::make_shared<Solution>(Solution{layOutProbes(*scene_, surfaces)});
    solution_->sources = sourcesOf(*scene_, sun_, layout());
    solution_->coarse.emplace(layout(), sources());
  }
  if (surfaces.triangles.empty() || layout().fine.probeCount() == 0) {
    phase_ = Phase::Failed;
    return;
  }
  fine_.resize(layout().fine.probeCount());
  runs_ = std::vector<std::atomic<uint8_t>>((fine_.size() + kRun - 1) / kRun);
  bytes_ +=
      fine_.size() * sizeof(Probe) + (base_ ? 0 : coarse().bytes() + layout().fine.bytes() + layout().coarse.bytes());
  if (stored_ && fine_.size() >= kFewestStoredProbes) {
    fingerprint_ = daylightFingerprint(surfaces, sources());
    if (loadDaylight(fingerprint_, *solution_->coarse, fine_, ground_)) {
      for (std::atomic<uint8_t>& run : runs_) run = kReady;
      if (!surfaces.ids.empty()) mirrorTracer_ = std::make_shared<const Tracer>(std::move(surfaces));
      if (mirrorTracer_) bytes_ += mirrorTracer_->bytes();
      return reach(Phase::Finished);
    }
  }
  const float level = base_ ? base_->ground().corner.y : lowestPoint(surfaces);
  tracer_ = std::make_shared<const Tracer>(std::move(surfaces));
  bytes_ += tracer_->bytes();
  if (tracer_->hasMirrors()) mirrorTracer_ = tracer_;
  ground_ = castGroundShadow(*tracer_, layout(), sources(), level);
  if (base_) return reach(Phase::Coarse);
  solution_->coarse->begin(*tracer_);
  phase_ = Phase::Tracing;
}

void Daylight::traceSome() const {
  const auto count = static_cast<uint32_t>(coarse().probes.size());
  const uint32_t first = nextCoarse_.fetch_add(kRun), end = std::min(first + kRun, count);
  if (first >= count) return;
  const std::shared_ptr<const Tracer> rays = tracer();
  for (uint32_t probe = first; probe < end; ++probe) solution_->coarse->trace(*rays, probe);
  if ((coarseDone_ += end - first) < count) return;
  solution_->coarse->solve();
  reach(Phase::Coarse);
}

void Daylight::reach(Phase phase) const {
  usableSince_ = Clock::now();
  phase_ = phase;
}

std::shared_ptr<const Tracer> Daylight::tracer() const {
  const std::lock_guard lock(mutex_);
  return tracer_;
}

std::vector<uint32_t> Daylight::runsInView(const Camera& camera) const {
  constexpr int kColumns = 128, kRows = 72;
  const std::shared_ptr<const Tracer> rays = tracer();
  if (!rays) return {};
  const Lattice& lattice = layout().fine;
  std::vector<bool> seen(runs_.size());
  std::vector<uint32_t> runs;
  for (int index = 0; index < kColumns * kRows; ++index) {
    const int column = index % kColumns, row = index / kColumns;
    const Ray ray = camera.ray((column + 0.5) * camera.width() / kColumns, (row + 0.5) * camera.height() / kRows);
    const vec3 origin = layout().point(ray.origin + ray.direction * camera.nearDepth());
    if (!(glm::length(origin) < 1e12F)) continue;
    const auto hit = rays->trace(origin, glm::normalize(layout().turn * ray.direction));
    if (!hit) continue;
    lattice.forEachCorner(lattice.clamp(hit->point + hit->normal * Probe::kCellLift), [&](uint32_t probe, float) {
      const uint32_t run = probe / kRun;
      if (!seen[run] && runs_[run] != kReady) runs.push_back(run);
      seen[run] = true;
    });
  }
  return runs;
}

std::vector<uint32_t> Daylight::runsByDistance(std::span<const dvec3> points) const {
  std::vector<vec3> places;
  for (const dvec3& point : points) places.push_back(layout().point(point));
  std::vector<uint32_t> runs;
  std::vector<float> distances(runs_.size(), Tracer::kUnlimited);
  for (uint32_t run = 0; run < runs_.size(); ++run) {
    if (runs_[run] != kWaiting) continue;
    runs.push_back(run);
    const vec3 first(layout().fine.placeOf(run * kRun));
    for (const vec3& place : places) distances[run] = std::min(distances[run], glm::distance(place, first));
  }
  std::ranges::sort(runs, {}, [&](uint32_t run) { return -distances[run]; });
  return runs;
}

bool Daylight::isNearChange(uint32_t probe) const {
  const dvec3 place(layout().fine.placeOf(probe));
  return std::ranges::any_of(changed_, [&](const Box& box) { return glm::clamp(place, box.low, box.high) == place; });
}

void Daylight::offer(uint32_t run) const {
  if (uint8_t expected = kWaiting; !runs_[run].compare_exchange_strong(expected, kBegun)) return;
  std::shared_ptr<const Tracer> rays = tracer();
  if (base_) base_->require(run);
  for (uint32_t probe = run * kRun; probe < std::min<size_t>((run + 1) * kRun, fine_.size()); ++probe) {
    const bool same = base_ && !isNearChange(probe);
    fine_[probe].publish(same ? base_->fine_[probe] : coarse().gather(*rays, layout().fine.placeOf(probe)));
  }
  runs_[run] = kReady;
  runs_[run].notify_all();
  if (++runsDone_ < runs_.size()) return;
  if (fingerprint_ != 0) saveDaylight(fingerprint_, coarse(), fine_, ground_);
  if (!mirrorTracer_) bytes_ -= rays->bytes();
  std::unique_lock lock(mutex_);
  tracer_ = nullptr;
  phase_ = Phase::Finished;
  lock.unlock();
  rays = nullptr;
  if (fine_.size() >= kFewestStoredProbes) malloc_trim(0);  // The work took several times what is kept.
}

void Daylight::require(uint32_t run) const {
  offer(run);
  runs_[run].wait(kBegun);
}

}  // namespace scancast
