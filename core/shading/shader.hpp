// A worker's way into shading: it owns the table of faces and the arrays of a batch.
#pragma once

#include <memory>

#include "core/shading/batch.hpp"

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
  void shade(const Samples& samples, float footprint, Colours& colours);

  /// See `scancast::paintPatches`. May throw `Postponed`.
  bool paintPatches(const PixelBlock& block, const Column* columns, uint32_t* pixels, size_t stride) {
    return scancast::paintPatches(scratchJob(), block, columns, pixels, stride);
  }
  bool paintEvenBlock(const PixelBlock& block, SurfaceId surface, uint32_t* pixels, size_t stride) {
    return scancast::paintEvenBlock(scratchJob(), block, surface, pixels, stride);
  }

  /// Lets go of the textures that have not been seen since the last call, or of all.
  void releaseTextures(bool all) {
    for (MappedMaterial& material : faces_.mappedMaterials()) {
      if (!std::exchange(material.seenInBand, false) || all) material.textures = {};
    }
  }

  /// How many samples of faces were shaded since the last call.
  uint64_t takeShadingCalls() { return std::exchange(batch_.shadingCalls, 0); }

  Surroundings surroundings;

 private:
  void hatch(const Samples& samples, Colours& colours);
  BatchJob scratchJob() { return {*look_, surroundings, noSamples_, 1, faces_, batch_, probes_}; }

  const Look* look_ = nullptr;
  FaceTable faces_;
  Batch batch_{};
  PointSamples points_;
  Samples noSamples_;
  Colours probes_;
};

}  // namespace scancast
