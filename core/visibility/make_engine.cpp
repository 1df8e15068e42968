#include "core/error.hpp"
#include "core/visibility/engine.hpp"
#include "core/visibility/sbuffer.hpp"

namespace scancast {

std::unique_ptr<Engine> makeEngine(EngineKind kind) {
  switch (kind) {
    case EngineKind::Auto:
    case EngineKind::SBuffer:
      return std::make_unique<SBuffer>();
    default:
      throw Error("unknown_engine", "this build has no such engine");
  }
}

}  // namespace scancast
