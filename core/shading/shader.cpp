#include "core/shading/shader.hpp"

#include <cmath>

namespace scancast {

void Shader::shade(const Samples& samples, float footprint, Colours& colours) {
  const bool hasPoints = look_->clouds.mayHoldAny(samples);
  if (const Samples* rest = hasPoints ? points_.split(look_->clouds, samples) : &samples) {
    shadeBatch({*look_, surroundings, *rest, footprint, faces_, batch_, colours});
    if (batch_.features & kHatched) hatch(*rest, colours);
  }
  if (hasPoints) points_.colourScans(*look_, colours);
}

void Shader::hatch(const Samples& samples, Colours& colours) {
  const ViewSpace& space = look_->space;
  // In pixels, along a row.
  const float spacing = std::max(8.0F, std::round(space.centre.y / 45)), width = spacing / 6;
  for (int index = 0; index < samples.count; ++index) {
    faces_.makeRoom();
    const FaceRecord& face = *faces_.find(samples.surface[index]);
    faces_.setUpNewFaces();
    if (!(face.features & kHatched)) continue;
    // Neighbouring parts tend to have neighbouring numbers, and so lean opposite ways.
    const float place = (samples.x[index] + (face.object % 2 ? -1.0F : 1.0F) * samples.y[index]) / space.pixel;
    const float distance = std::abs(place - spacing * std::round(place / spacing));
    const vec3 pen = look_->style == Style::HiddenLine ? look_->pen() : vec3(colours.at(index)) * 0.08F;
    colours.ink(index, glm::max(pen, 0.0F), std::clamp((width + 1.4F) / 2.8F - distance / 1.4F, 0.0F, 1.0F));
  }
}

}  // namespace scancast
