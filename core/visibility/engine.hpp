// The interface of a hidden-surface algorithm: it is given a sweep, and fills bands from top to bottom.
#pragma once

#include <cstdint>
#include <map>
#include <memory>
#include <optional>
#include <string>

#include "core/geometry/camera.hpp"
#include "core/scene/scene.hpp"
#include "core/visibility/band.hpp"

namespace scancast {

/// Which faces go to the band's fragment lists instead of its opaque columns.
enum class Transparency : uint8_t {
  ByMaterial,  ///< Those of blended and masked materials.
  None,        ///< None: all faces are opaque, as for a depth picture.
  Skip,        ///< None, and faces that are not opaque are left out, as for a light buffer.
  All,         ///< All, as for an x-ray.
};

/// One picture's worth of visibility work. Immutable, and shared by the workers that draw its ranges of scanlines.
struct Sweep {
  std::shared_ptr<const Scene> scene;
  Camera camera;
  std::optional<dvec4> section;  ///< What lies on the positive side of this plane is cut away.
  Transparency transparency = Transparency::ByMaterial;
  bool backFaces = false;  ///< Draw the backs of one-sided faces too.
  float detail = 0;        ///< The error in samples that a coarser level of detail may have. 0 is exact.
  /// Makes the band an A-buffer: faces that cover part of a sample become fragments with coverage masks. The nearness
  /// of such a fragment is taken within the face. For the S-buffer engine only.
  bool coverageMasks = false;
  /// Lets the S-buffer name a face by its representative (see `Mesh`), which leaves fewer faces to shade.
  bool representatives = false;
  float pointSize = 1;  ///< Times the size at which points just close their surface.
  Derived derived;      ///< What an engine works out once for the picture.
};

/// Named counts for `--stats`.
using Counters = std::map<std::string, uint64_t>;

/// A hidden-surface algorithm in scanline mode. An engine is one worker's: it keeps its storage between pictures.
class Engine {
 public:
  virtual ~Engine() = default;
  /// Starts on a range of samples whose top is a multiple of 16. `sweep` must outlive the range's last `draw`. Throws
  /// `Error` if the scene is beyond the engine's limit.
  virtual void begin(const Sweep& sweep, const Rect& range) = 0;
  /// Draws into a band that was reset to the range's width. Bands come top to bottom. What one holds depends only on
  /// the sweep, never on where the range began.
  virtual void draw(Band& band) = 0;
  /// Adds what was counted since the last call.
  virtual void takeCounters(Counters& counters) = 0;
};

std::unique_ptr<Engine> makeEngine(EngineKind kind);

}  // namespace scancast
