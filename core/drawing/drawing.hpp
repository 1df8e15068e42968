// The entry to vector drawings: a view of a scene, written as an SVG file.
#pragma once

#include <atomic>
#include <cstdint>
#include <functional>
#include <memory>
#include <string_view>

#include "core/geometry/view.hpp"
#include "core/scene/scene.hpp"

namespace scancast {

enum class DrawingKind : uint8_t {
  Lines,  ///< Outlines, creases and intersection lines, without what is hidden.
  Faces,  ///< Filled faces, far to near.
};

/// Takes the next bytes of a file. They are valid only during the call.
using ByteSink = std::function<void(std::string_view)>;

/// Writes a vector drawing as SVG, on the calling thread. Of `view`, which must be valid, it uses the pose, size,
/// section, background and sun. Returns false, within a second, if `cancelled` is set. Throws
/// `Error` with the code `drawing_too_large`, before any byte is written, if the view holds too much.
bool writeDrawing(const std::shared_ptr<const Scene>& scene, const View& view, DrawingKind kind, const ByteSink& sink,
                  const std::atomic<bool>* cancelled = nullptr);

}  // namespace scancast
