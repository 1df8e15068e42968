#include "core/shading/daylight/frame_daylight.hpp"

#include <cmath>
#include <glm/exponential.hpp>
#include <tuple>

#include "core/scene/budget_cache.hpp"
#include "core/shading/daylight/changes.hpp"
#include "core/shading/daylight/service.hpp"
#include "core/shading/lighting/light_estimate.hpp"

namespace scancast {
namespace {

/// The hash of the changes, and the sun.
using DaylightKey = std::tuple<uint64_t, double, double, double>;

/// All of one model's daylight.
class Daylights {
 public:
  static Daylights& of(const Scene& scene) {
    return scene.layers()[0].group->derived().get<Daylights>([] { return Daylights(); });
  }

  std::shared_ptr<const Daylight> obtain(const std::shared_ptr<const Scene>& scene, const dvec3& sun, bool usualSun) {
    const Changes& changes = changesOf(*scene);
    const auto unchanged = [&] {
      return cache_.get({0, sun.x, sun.y, sun.z}, [&] {
        return Daylight(std::make_shared<const Scene>(scene->layers()[0].group, scene->environment()), sun, nullptr,
                        usualSun);
      });
    };
    if (changes.boxes.empty()) return unchanged();
    return cache_.get({changes.hash, sun.x, sun.y, sun.z},
                      [&] { return Daylight(scene, sun, changes.large ? nullptr : unchanged(), false); });
  }
  std::shared_ptr<const Daylight> find(const Scene& scene, const dvec3& sun) {
    return cache_.find({changesOf(scene).hash, sun.x, sun.y, sun.z});
  }

  /// The newest that can be shown, and whether it has the same sun, which it has if any does.
  std::pair<std::shared_ptr<const Daylight>, bool> standIn(const dvec3& sun) {
    std::optional<std::tuple<bool, Daylight::Clock::time_point, DaylightKey>> best;
    for (const auto& [key, daylight] : cache_.entries()) {
      if (!daylight->usable() || !(daylight->shown || daylight->done())) continue;
      const std::tuple rank(key == DaylightKey(std::get<0>(key), sun.x, sun.y, sun.z), daylight->usableSince(), key);
      if (!best || rank > *best) best = rank;
    }
    if (!best) return {};
    return {cache_.find(std::get<2>(*best)), std::get<0>(*best)};
  }

  /// Whether a snapshot's changes differ from those of the last streamed frame.
  bool noteStreamed(const Scene& scene) {
    const uint64_t hash = changesOf(scene).hash;
    return streamedChanges_.exchange(hash) != hash;
  }

 private:
  BudgetCache<DaylightKey, Daylight> cache_;
  std::atomic<uint64_t> streamedChanges_ = 0;
};

std::shared_ptr<const Daylight> chooseDaylight(const LightRequest& request) {
  const Scene& scene = *request.scene;
  if (!hasDaylight(request.view) || (request.hidden && hidesMuch(scene, *request.hidden))) return nullptr;
  Daylights& daylights = Daylights::of(scene);
  const dvec3 sun = sunDirection(scene, request.view);
  if (!request.streamed && !request.final) return daylights.find(scene, sun);
  if (!request.streamed) return obtainDaylight(request.scene, request.view);

  std::shared_ptr<const Daylight> own = daylights.find(scene, sun);
  const bool edited = daylights.noteStreamed(scene);
  if (own && own->done()) {
    // An undo comes back to light that is there already, but still pictures show the other.
    if (edited) workInBackground(own, scene.layers()[0].group.get(), request.userPose.eye, true);
    return own;
  }
  const auto [standIn, sameSun] = daylights.standIn(sun);
  // A user who drags the sun passes many that nobody will look at.
  if (!own && standIn && !sameSun && !request.final) return standIn;
  if (!own) own = obtainDaylight(request.scene, request.view);
  const bool replaces = standIn && sameSun && standIn != own;
  workInBackground(own, scene.layers()[0].group.get(), request.userPose.eye, replaces);
  if (standIn && !replaces) own->shown = own->usable();
  return replaces || (standIn && !own->usable() && !request.final) ? standIn : own;
}

/// Like an eye, the picture adapts to the light on what is in view, and partly to how dark that is itself.
struct Exposure {
  /// What the meter reads out of doors.
  static constexpr float kOpenLight = 1.25F;

  /// The share of the light's colour that it takes out.
  static constexpr float kWhiteBalance = 0.7F;

  float light, albedo;
  vec3 balance;

  Exposure(const Daylight& daylight, const Scene& scene, const Pose& pose) {
    const Layout& layout = daylight.layout();
    const vec3 eye = glm::clamp(layout.point(pose.eye), -1e9F, 1e9F);
    const vec4 open(vec3(std::log(kOpenLight)), std::clamp(lightEstimateOf(scene).reflectance, 0.3F, 0.8F));
    const float afar = pose.ortho > 0 || lightEstimateOf(scene).studio
                           ? 1
                           : glm::smoothstep(0.0F, 4.0F, glm::distance(eye, layout.fine.clamp(eye)));
    const vec4 reading =
        glm::mix(daylight.coarse().meterAt(eye, glm::normalize(layout.turn * (pose.target - pose.eye))), open, afar);
    light = std::exp(luminance(reading));
    albedo = reading.w;
    balance = glm::exp(glm::clamp(luminance(reading) - vec3(reading), -0.7F, 0.7F) * kWhiteBalance);
  }

  float forAlbedo() const { return std::pow(0.7F / std::max(albedo, 0.1F), 0.55F); }
  float factor() const { return 0.8F * forAlbedo() / (std::pow(std::max(light, 0.02F), 0.9F) + 0.45F * light * light); }
  /// The sun is held back, or all that it falls on indoors would be white.
  float forSun(float strength) const {
    const float full = factor() * strength, most = 2.1F * std::sqrt(forAlbedo()) / (1 + light);
    return factor() * most / std::hypot(full, most);
  }
};

}  // namespace

std::shared_ptr<const Daylight> obtainDaylight(const std::shared_ptr<const Scene>& scene, const View& view) {
  return Daylights::of(*scene).obtain(scene, sunDirection(*scene, view), !view.sun);
}

FrameDaylight::FrameDaylight(const LightRequest& request, const Camera& camera)
    : daylight_(chooseDaylight(request)), camera_(camera), ready_(!daylight_ || !request.final || daylight_->done()) {}

void FrameDaylight::work(Daylight::Clock::time_point end) {
  while (daylight_->phase() < Daylight::Phase::Coarse) {
    if (Daylight::Clock::now() >= end) return;
    daylight_->advance();
  }
  if (daylight_->usable()) std::call_once(listed_, [this] { runs_ = daylight_->runsInView(camera_); });
  for (size_t index = 0; (index = nextRun_++) < runs_.size();) {
    daylight_->offer(runs_[index]);
    if (Daylight::Clock::now() >= end) return;
  }
  for (const uint32_t run : runs_) daylight_->require(run);
  ready_ = true;
}

std::optional<DaylightMap> FrameDaylight::map(const LightRequest& request, const Look& look) const {
  if (!daylight_ || !daylight_->usable()) return std::nullopt;
  const Daylight& daylight = *daylight_;
  if (request.final) {
    daylight.shown = true;
    Daylights::of(*request.scene)
        .find(*request.scene, sunDirection(*request.scene, request.view));  // Tells the budget its size.
  }
  const std::chrono::duration<float> age = Daylight::Clock::now() - daylight.usableSince();
  const float share = daylight.shown ? 1 : glm::smoothstep(0.0F, 1.0F, static_cast<float>(age / Daylight::kFade));
  const Layout& layout = daylight.layout();
  const Exposure exposure(daylight, *request.scene, request.userPose);
  const auto stops = static_cast<float>(std::exp2(request.view.exposure));
  const vec3 sun = daylight.sources().sunColour;
  return DaylightMap{
      .fine = {&layout.fine, daylight.fineProbes(), 1},
      .coarse = {&layout.coarse, daylight.coarse().probes.data(), 1 / Layout::kCoarseCell},
      .completes = request.final ? &daylight : nullptr,
      .ground = &daylight.ground(),
      .turn = layout.turn * glm::transpose(look.space.rotation),
      .scale = static_cast<float>(look.space.unit / layout.cell),
      .eye = layout.point(look.space.eye),
      .open = daylight.sources().open(),
      .fading = 1 / static_cast<float>(layout.fine.size.y - 6),
      .exposure = exposure.balance * (exposure.factor() * stops),
      .sunColour = glm::mix(look.lighting.sunColour,
                            sun * glm::sqrt(exposure.balance) * exposure.forSun(luminance(sun)) * stops, share),
      .share = share};
}

}  // namespace scancast
