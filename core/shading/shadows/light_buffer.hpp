// Shadows from light buffers: Barkan and Gordon, "The scanline principle", 5.3.
#pragma once

#include <memory>
#include <optional>

#include "core/scene/derived_memory.hpp"
#include "core/shading/lighting/surroundings.hpp"
#include "core/shading/memory/large_array.hpp"
#include "core/shading/memory/postponements.hpp"
#include "core/shading/shadows/sun_space.hpp"
#include "core/shading/view_space.hpp"

namespace scancast {

struct LightBufferKey {
  dvec3 sun;                     ///< The unit direction towards it.
  std::optional<dvec4> section;  ///< What is cut away casts no shadow.
  bool fine;                     ///< For final pictures: twice the texels a side, and a wider filter.

  bool operator<(const LightBufferKey& other) const;
};

/// The depth at which sunlight first meets a face, over the scene's focus, drawn by the S-buffer. Glass lets all light
/// through, and cut-outs what passes their holes.
class LightBuffer {
 public:
  static constexpr size_t kBudget = kDefaultDerivedMemory;

  LightBuffer(const std::shared_ptr<const Scene>& scene, const LightBufferKey& key);

  SunMap seenFrom(const ViewSpace& space) const;
  size_t bytes() const { return depths_.bytes(); }
  /// How far beside an exact shadow, in world units, a filtered one can reach.
  static double blur(const Scene& scene);

 private:
  void draw(const std::shared_ptr<const Scene>& scene, const std::optional<dvec4>& section);

  SunSpace sunSpace_;
  bool fine_;
  int size_;           ///< Texels a side, without the border.
  dvec3 halfSize_{0};  ///< Of what it covers about the origin of `sunSpace_`.
  LargeArray<uint16_t> depths_;
};

bool hasCutOuts(const Scene& scene);

/// The light buffer that all users of a snapshot share. If there is none yet it is drawn now, or postponed if
/// `postponements` is not null.
std::shared_ptr<const LightBuffer> obtainLightBuffer(const std::shared_ptr<const Scene>& scene,
                                                     const LightBufferKey& key, Postponements* postponements);
/// The bytes that a snapshot keeps in light buffers.
size_t lightBufferMemory(const Scene& scene);

}  // namespace scancast
