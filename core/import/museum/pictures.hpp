// The museum's paintings, each computed from a formula.
#pragma once

#include "core/import/museum/paint.hpp"

namespace scancast::museum {

enum class Picture : uint8_t {
  Dawn,
  Dusk,
  Julia,
  Mandelbrot,
  Regatta,
  Rings,
  Truchet,
  Sunflower,
  Fields,
  Moon,
  Ripples,
  Carpet
};

struct Painting {
  const char* title;
  double aspect;  ///< Width over height.
  std::shared_ptr<const Texture> texture;
};

Painting paintPicture(Picture picture);

}  // namespace scancast::museum
