// Shadows from light buffers: Barkan and Gordon, "The scanline principle", 5.3.
#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "core/shading/lighting/surroundings.hpp"
#include "core/shading/memory/large_array.hpp"
#include "core/shading/shadows/sun_space.hpp"
#include "core/shading/view_space.hpp"

namespace scancast {

struct LightBufferKey {
  dvec3 sun;                                 ///< The unit direction towards it.
  std::optional<dvec4> section;              ///< What is cut away casts no shadow.
  bool fine;                                 ///< For final pictures: twice the texels a side.
  std::shared_ptr<const ObjectMask> hidden;  ///< These cast no shadow either. May be null.
  std::optional<dvec4> region;               ///< The centre and radius of what it covers, if not the scene's focus.

  bool operator<(const LightBufferKey& other) const;
};

/// The depth at which sunlight first meets a face, over the scene's focus, drawn by the S-buffer. Glass lets all light
/// through, and cut-outs what passes their holes.
class LightBuffer {
 public:
  LightBuffer(const std::shared_ptr<const Scene>& scene, const LightBufferKey& key);

  SunMap seenFrom(const ViewSpace& space) const;
  size_t bytes() const { return depths_.bytes(); }
  /// How far beside an exact shadow, in world units, a filtered one can reach.
  static double blur(const Scene& scene);

 private:
  void draw(const std::shared_ptr<const Scene>& scene, const std::optional<dvec4>& section);

  void findDeepest();
  int squares() const;

  SunSpace sunSpace_;
  int size_;           ///< Texels a side, without the border.
  dvec3 halfSize_{0};  ///< Of what it covers about the origin of `sunSpace_`.
  LargeArray<uint16_t> depths_;
  std::vector<uint16_t> deepest_;  ///< See `SunMap`.
};

bool hasCutOuts(const Scene& scene);

/// `whole`, which covers the focus, and then for a viewer who is small beside that, sharper ones around them, the
/// smallest first. They lie on a grid, so that users near each other share them and a walker seldom needs new ones.
std::vector<LightBufferKey> lightBuffersFor(const Scene& scene, const LightBufferKey& whole, const Pose& viewer);

/// The light buffer that all users of a snapshot share. Null if there is none yet.
std::shared_ptr<const LightBuffer> findLightBuffer(const Scene& scene, const LightBufferKey& key);
/// The same, but it is drawn if need be.
std::shared_ptr<const LightBuffer> obtainLightBuffer(const std::shared_ptr<const Scene>& scene,
                                                     const LightBufferKey& key);
/// The bytes that a snapshot keeps in light buffers.
size_t lightBufferMemory(const Scene& scene);

}  // namespace scancast
