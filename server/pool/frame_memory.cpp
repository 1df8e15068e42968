#include "server/pool/frame_memory.hpp"

#include <algorithm>

#include "core/render/plan.hpp"

namespace scancast {
namespace {

/// Beyond this many polygons on the screen, engines and drawings refuse a picture.
constexpr uint64_t kMostPolygons = 600'000;
constexpr uint64_t kZBufferBytesPerSample = 8;
/// Rounded up from the peak memory of `render` with a whole model in view.
constexpr uint64_t kEngineBytesPerFace = 400, kDrawingBytesPerFace = 800;

uint64_t polygonsOf(const Scene& scene) {
  return std::min(faceCountOf(scene), kMostPolygons);
}

}  // namespace

uint64_t frameMemory(const FrameRequest& request) {
  const View& view = request.view;
  if (usesSBuffer(view) || view.engine == EngineKind::Cp3) return 0;
  const uint64_t polygons = polygonsOf(*request.scene) * kEngineBytesPerFace;
  if (view.engine != EngineKind::ZBuffer) return polygons;
  const uint64_t grid = Plan(request).grid;
  return polygons + kZBufferBytesPerSample * view.width * view.height * grid * grid;
}

uint64_t drawingMemory(const Scene& scene) {
  return polygonsOf(scene) * kDrawingBytesPerFace;
}

}  // namespace scancast
