// The look of CityJSON's surfaces: a texture, else a material, else a colour by their type.
#pragma once

#include "core/import/context.hpp"
#include "core/import/files/json.hpp"

namespace scancast::importing {

/// By the type of a surface or of an object.
std::optional<uint32_t> cityColor(const std::string& type);

/// The materials and textures of a file, or of one feature of a sequence.
class CityAppearance {
 public:
  /// `plain` holds the materials of colours, which all appearances of a file share.
  CityAppearance(const Json& holder, std::map<uint32_t, uint32_t>& plain, Context& context)
      : source_(member(holder, "appearance")), plain_(plain), context_(context) {}

  /// A geometry's indices of `kind`, "material" or "texture", in the default theme or else its first.
  const Json& indicesOf(const Json& geometry, const std::string& kind) const;

  uint32_t colored(uint32_t rgb);
  uint32_t material(const Json& index);
  /// Nothing if the picture is missing.
  std::optional<uint32_t> textured(const Json& index);
  vec2 uv(const Json& index) const;

 private:
  const Json& source_;
  std::map<uint32_t, uint32_t>& plain_;
  Context& context_;
  std::map<uint64_t, uint32_t> materials_;
  std::map<uint64_t, std::optional<uint32_t>> textures_;
};

}  // namespace scancast::importing
