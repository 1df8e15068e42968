#include "core/shading/lighting/frame_light.hpp"

namespace scancast {

struct FrameLight::Held {
  std::once_flag chosen, gathered;
  std::vector<LightBufferKey> keys;
  std::optional<FrameDaylight> daylight;

  std::mutex mutex;
  std::array<std::shared_ptr<const LightBuffer>, 1 + Surroundings::kMostNearMaps> buffers;

  std::optional<DaylightMap> map;
  Surroundings surroundings;

  /// Keeps `buffer` unless it is null. Returns whether one is kept.
  bool hold(size_t index, std::shared_ptr<const LightBuffer> buffer) {
    const std::lock_guard lock(mutex);
    if (!buffers[index]) buffers[index] = std::move(buffer);
    return buffers[index] != nullptr;
  }
};

FrameLight::FrameLight(LightRequest request, const Look& look, const Camera& camera)
    : request_(std::move(request)), look_(look), camera_(camera), held_(std::make_shared<Held>()) {}

void FrameLight::holdLightBuffers() const {
  for (size_t index = 0; index < held_->keys.size(); ++index) {
    if (held_->hold(index, nullptr) || held_->hold(index, findLightBuffer(*request_.scene, held_->keys[index])))
      continue;
    const auto draw = [held = held_, scene = request_.scene, index] {
      held->hold(index, obtainLightBuffer(scene, held->keys[index]));
    };
    if (look_.postponements) look_.postponements->postpone(&held_->keys[index], draw);
    draw();
  }
}

void FrameLight::awaitDaylight() const {
  // Short turns let a server share its time fairly, and stop when nobody waits any more.
  const auto takeTurn = [held = held_] {
    held->daylight->work(Daylight::Clock::now() + std::chrono::milliseconds(100));
  };
  while (!held_->daylight->ready()) {
    if (look_.postponements) throw Postponed{takeTurn};
    takeTurn();
  }
}

Surroundings FrameLight::surroundings() const {
  Held& held = *held_;
  std::call_once(held.chosen, [&] {
    if (request_.buffered) {
      const LightBufferKey whole{sunDirection(*request_.scene, request_.view), request_.view.section, request_.final,
                                 request_.hidden};
      held.keys = lightBuffersFor(*request_.scene, whole, request_.userPose);
    }
    held.daylight.emplace(request_, camera_);
  });
  holdLightBuffers();
  awaitDaylight();
  std::call_once(held.gathered, [&] {
    for (size_t index = 0; index < held.keys.size(); ++index) {
      SunMap& map = index == 0 ? held.surroundings.sun : held.surroundings.nearSun[held.surroundings.nearMaps++];
      map = held.buffers[index]->seenFrom(look_.space);
      map.soft = request_.final;
    }
    held.map = held.daylight->map(request_, look_);
    if (held.map) held.surroundings.daylight = &*held.map;
  });
  return held.surroundings;
}

}  // namespace scancast
