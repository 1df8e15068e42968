// Checks the pictures that a model uses as textures, and makes those that shading could not decode as they are.
#pragma once

#include <string_view>

#include "core/image/decode.hpp"
#include "core/import/context.hpp"

namespace scancast::importing {

/// A texture that shading can decode: the file itself, or what a converter makes of KTX2. Throws `Error` with the
/// cause.
std::shared_ptr<const Texture> usableTexture(std::string name, std::string bytes, Context& context);

/// Encodes a picture: as PNG, or as JPEG if it is `lossy` already and has no alpha.
std::shared_ptr<const Texture> encodedTexture(std::string name, const Image& image, bool lossy);

}  // namespace scancast::importing
