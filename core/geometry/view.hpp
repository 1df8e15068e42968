// A view: the camera and every choice that a user makes about a picture. protocol/view_fields.cpp reads and checks it.
#pragma once

#include <cstdint>
#include <optional>

#include "core/geometry/vectors.hpp"

namespace scancast {

enum class Style : uint8_t { Shaded, Unlit, HiddenLine, Edges, XRay };
enum class EngineKind : uint8_t {
  Auto,
  SBuffer,
  ZBuffer,
  RayCast,
  Scan,
  Triangles,
  DepthSort,
  Bsp,
  BspBack,
  Stack,
  Cross,
  Cp3
};
enum class Antialiasing : uint8_t { Auto, Supersample, ABuffer };
enum class ShadowMethod : uint8_t { Auto, LightBuffer, Polygons };

/// Where a camera stands, in the model's own coordinates.
struct Pose {
  dvec3 eye{0, 0, 1}, target{0}, up{0, 1, 0};
  double fov = 60;   ///< Vertical, in degrees.
  double ortho = 0;  ///< The height of an orthographic view; 0 is perspective.

  bool operator==(const Pose&) const = default;
};

/// All that a user says about a picture. An empty optional is `auto`.
struct View {
  Pose pose;
  int width = 1280, height = 720;
  Style style = Style::Shaded;
  EngineKind engine = EngineKind::Auto;
  std::optional<int> quality;
  std::optional<int> samples;  ///< N for N x N, 1 to 4.
  Antialiasing antialiasing = Antialiasing::Auto;
  std::optional<bool> shadows;
  ShadowMethod shadowMethod = ShadowMethod::Auto;
  std::optional<uint32_t> background;  ///< 0xRRGGBB.
  std::optional<dvec3> sun;            ///< The direction towards the sun.
  std::optional<dvec4> section;        ///< A plane. What lies on its positive side is cut away.

  bool operator==(const View&) const = default;
};

}  // namespace scancast
