// A view: the camera and every choice that a user makes about a picture. protocol/view_fields.cpp reads and checks it.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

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
/// How a section closes the solids that it cuts.
enum class Caps : uint8_t { Color, Hatched, None };
enum class PointColor : uint8_t { Auto, Rgb, Intensity, Height };

/// Ids of objects or groups, as clients write them. Copies share one list.
class IdList {
 public:
  IdList() = default;
  explicit IdList(std::vector<std::string> ids)
      : ids_(ids.empty() ? nullptr : std::make_shared<const std::vector<std::string>>(std::move(ids))) {}

  bool empty() const { return !ids_; }
  const std::vector<std::string>& ids() const {
    static const std::vector<std::string> kNone;
    return ids_ ? *ids_ : kNone;
  }
  bool operator==(const IdList& other) const { return ids_ == other.ids_ || ids() == other.ids(); }

 private:
  std::shared_ptr<const std::vector<std::string>> ids_;
};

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
  Caps caps = Caps::Color;
  IdList hide;           ///< Left out.
  IdList isolate;        ///< If there are any, all else is left out.
  bool ghost = false;    ///< What those two leave out is drawn faintly.
  double exposure = 0;   ///< In stops, added to the automatic exposure.
  double pointSize = 1;  ///< Times the size at which a scan's surfaces close.
  PointColor pointColor = PointColor::Auto;

  bool operator==(const View&) const = default;
};

}  // namespace scancast
