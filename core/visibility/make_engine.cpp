#include "core/error.hpp"
#include "core/visibility/engine.hpp"
#include "core/visibility/engines.hpp"
#include "core/visibility/sbuffer/sbuffer.hpp"
#include "core/visibility/spans/span_engines.hpp"

namespace scancast {

std::unique_ptr<Engine> makeEngine(EngineKind kind) {
  switch (kind) {
    case EngineKind::Auto:
    case EngineKind::SBuffer:
      return std::make_unique<SBuffer>();
    case EngineKind::ZBuffer:
      return makeZBufferEngine();
    case EngineKind::RayCast:
      return makeRayCastEngine();
    case EngineKind::Triangles:
      return makeTrianglesEngine();
    case EngineKind::DepthSort:
      return makeDepthSortEngine();
    case EngineKind::Bsp:
      return makeBspFrontToBackEngine();
    case EngineKind::BspBack:
      return makeBspBackToFrontEngine();
    case EngineKind::Cp3:
      return makeCp3Engine();
    case EngineKind::Scan:
      return makeScanEngine();
    case EngineKind::Stack:
      return makeStackEngine();
    case EngineKind::Cross:
      return makeCrossEngine();
  }
  throw Error("unknown_engine", "there is no such engine");
}

}  // namespace scancast
