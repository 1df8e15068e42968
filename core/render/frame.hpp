// The renderer's interface: a request becomes a frame, and each worker's `Renderer` draws rectangles of it into a sink.
#pragma once

#include <atomic>
#include <memory>
#include <optional>
#include <vector>

#include "core/geometry/rect.hpp"
#include "core/geometry/view.hpp"
#include "core/image/row_sink.hpp"
#include "core/scene/scene.hpp"
#include "core/shading/memory/postponed.hpp"
#include "core/shading/textures/texture_memory.hpp"
#include "core/visibility/engine.hpp"

namespace scancast {

class ObjectMask;

/// How a view's `auto` fields are read: for a user who moves, who has just stopped, or at their best.
enum class Pass : uint8_t { Quick, Smooth, Final };

struct FrameRequest {
  std::shared_ptr<const Scene> scene;
  View view;  ///< Valid. Its size is the size to render; its quality is not used.
  Pass pass = Pass::Final;
  std::shared_ptr<const Group> avatars;   ///< Drawn with the scene; they cast no shadows. May be null.
  std::optional<ObjectNumber> ownAvatar;  ///< Left out.
  std::vector<ObjectNumber> selected;     ///< Tinted and outlined.
  bool streamed = false;                  ///< A pass that another follows may then use coarser levels of detail.
  /// `render` throws `Postponed` rather than decode a texture or draw a light buffer on the caller's thread.
  bool postpones = false;
  /// The objects that the view's `hide` and `isolate` leave out, or make ghosts of. May be null.
  std::shared_ptr<const ObjectMask> hidden;
  /// Where the user is, if the view is a predicted or wider one. Exposure is judged from there.
  std::optional<Pose> userPose;
};

/// Coarse depth that comes with a picture: the nearness (see `Camera`) of the nearest opaque surface, or 0, in each
/// cell of `step` x `step` pixels. Rows of cells are appended as their pixels are written.
struct NearnessSamples {
  int step;  ///< 2, 4, 8 or 16.
  std::vector<float>& values;
};

/// All that the jobs of one picture share. Making one is quick; slow preparation happens in the first job that needs
/// it.
class Frame;
std::shared_ptr<const Frame> makeFrame(FrameRequest request);

/// The pass for a new view. `moving` says that another is likely to follow at once.
Pass firstPass(const Scene& scene, const View& view, bool moving);
/// The pass that would improve on `pass` for this view, if any.
std::optional<Pass> nextPass(const Scene& scene, const View& view, Pass pass);

/// The pixels that can differ if something inside `changed` appears, goes or changes, with its shadows if it casts any.
Rect affectedPixels(const Frame& frame, const Box& changed, bool castsShadows);

/// One worker's work area: bands, active edge tables and shading caches. Its memory grows with the width alone.
class Renderer {
 public:
  Renderer();
  ~Renderer();

  /// Renders a rectangle of pixels, whose left and top are multiples of 16, and writes its rows 16 at a time. A pixel
  /// is the same whatever rectangle it is part of. A call that goes on where the last one ended keeps the tables that
  /// are set up. Returns false, within a band's time, if `cancelled` is set. Throws `Error`.
  bool render(const std::shared_ptr<const Frame>& frame, const Rect& rect, RowSink& sink,
              const std::atomic<bool>* cancelled = nullptr, NearnessSamples* nearness = nullptr);
  /// The same for the distance along the view direction to the nearest surface, transparent or not, at each pixel's
  /// centre. It is 0 where there is none.
  bool renderDepth(const std::shared_ptr<const Frame>& frame, const Rect& rect, DepthSink& sink,
                   const std::atomic<bool>* cancelled = nullptr);
  /// Adds what was counted since the last call.
  void takeCounters(Counters& counters);

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace scancast
