#pragma once

#include <memory>

#include "core/shading/tile.hpp"

namespace scancast {

/// Turns samples into colours. A shader is one worker's.
class Shader {
 public:
  /// Starts on a picture. `look` must outlive the shader's use for it.
  void begin(const Look& look) {
    look_ = &look;
    faces_.begin(look);
    surroundings = {};
  }
  const Look& look() const { return *look_; }
  FaceTable& faces() { return faces_; }

  /// Filters textures over `footprint` pixels. May throw `Postponed`.
  void shade(const Samples& samples, float footprint, Colours& colours) {
    shadeTile({*look_, surroundings, samples, footprint, faces_, tile_, colours});
  }

  /// Lets go of the textures that have not been seen since the last call, or of all.
  void releaseTextures(bool all) {
    for (MappedMaterial& material : faces_.mappedMaterials()) {
      if (!std::exchange(material.seenInBand, false) || all) material.mipMaps = {};
    }
  }

  /// How many samples of faces were shaded since the last call.
  uint64_t takeShadingCalls() { return std::exchange(tile_.shadingCalls, 0); }

  Surroundings surroundings;

 private:
  const Look* look_ = nullptr;
  FaceTable faces_;
  Tile tile_{};
};

}  // namespace scancast
