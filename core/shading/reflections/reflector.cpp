#include "core/shading/reflections/reflector.hpp"

#include "core/shading/daylight/daylight.hpp"

namespace scancast {
namespace {

vec3 tripleAt(const Reflector::PerAxis& arrays, int index) {
  return {arrays[0][index], arrays[1][index], arrays[2][index]};
}

void setTriple(Reflector::PerAxis& arrays, int index, const vec3& value) {
  for (int axis = 0; axis < 3; ++axis) arrays[axis][index] = value[axis];
}

/// The first hit that the picture does not hide.
std::optional<Tracer::Hit> traceShown(const Tracer& tracer, const Scene& scene, const vec3& origin,
                                      const vec3& direction) {
  constexpr int kMostHidden = 8;
  const Layer& model = scene.layers()[0];
  std::optional<Tracer::Hit> hit = tracer.trace(origin, direction);
  for (int tries = 0; hit && model.hidesAny() && tries < kMostHidden; ++tries) {
    if (const SurfaceId surface = tracer.surfaceOf(*hit); surface == kNoSurface || model.shows(scene.face(surface)))
      break;
    hit = tracer.trace(hit->point + direction * 0.01F, direction);
  }
  return hit;
}

}  // namespace

void Reflector::begin(const Look& look, const View& view, const Camera& camera) {
  look_ = &look;
  view_ = {.pose = view.pose, .style = Style::Unlit};
  camera_ = camera;
  unlit_.reset();
}

void Reflector::trace(const DaylightMap& map, int count) {
  const Tracer& tracer = *map.completes->mirrorTracer();
  const Sources& sources = map.completes->sources();
  bool anyTexture = false;
  for (int index = 0; index < count; ++index) {
    textured_.surface[index] = kNoSurface;
    textured_.x[index] = textured_.y[index] = 0;
    distance[index] = Tracer::kUnlimited;
    if (!(weight[index] > 0)) continue;
    const vec3 origin = tripleAt(points, index), direction = tripleAt(directions, index);
    const auto hit = glm::length(origin) + glm::length(direction) < 1e9F
                         ? traceShown(tracer, look_->scene, origin, direction)
                         : std::nullopt;
    if (!hit) continue;
    distance[index] = hit->distance;
    sunlight[index] = sources.isSunlit(tracer, *hit) ? glm::dot(hit->normal, sources.sun) : 0;
    setTriple(points, index, hit->point);
    setTriple(directions, index, hit->normal);
    setTriple(albedo, index, hit->colour.reflectance());
    setTriple(glow, index, tracer.glowOf(*hit) / Surfaces::kGlowGain);

    const SurfaceId surface = tracer.surfaceOf(*hit);
    if (surface == kNoSurface || !look_->scene.face(surface).instance->material->baseColorMap.texture) continue;
    const vec3 inView = (hit->point - map.eye) * map.turn / map.scale;
    const vec2 place = look_->space.orthographic ? vec2(inView) : vec2(inView) / inView.z;
    if (!(glm::length(place) < 1e3F)) continue;
    textured_.surface[index] = surface;
    textured_.x[index] = place.x;
    textured_.y[index] = place.y;
    anyTexture = true;
  }
  if (anyTexture) applyTextures(count);
}

void Reflector::applyTextures(int count) {
  constexpr float kFootprint = 2;
  if (!shader_) shader_ = std::make_unique<Shader>();
  if (!unlit_) {
    unlit_.emplace(look_->scene, view_, camera_).postponements = look_->postponements;
    shader_->begin(*unlit_);
  }
  textured_.count = count;
  shader_->shade(textured_, kFootprint, texels_);
  for (int index = 0; index < count; ++index) {
    if (textured_.surface[index] != kNoSurface && texels_.alpha[index] == 1)
      setTriple(albedo, index, texels_.at(index));
  }
}

void Reflector::releaseTextures(bool all) {
  if (shader_) shader_->releaseTextures(all);
}

}  // namespace scancast
