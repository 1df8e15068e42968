// Makers of the engines outside sbuffer/ and spans/. docs/engines.md says when to use which, and states their limits.
#pragma once

#include "core/visibility/engine.hpp"

namespace scancast {

std::unique_ptr<Engine> makeZBufferEngine();
std::unique_ptr<Engine> makeRayCastEngine();
std::unique_ptr<Engine> makeTrianglesEngine();
std::unique_ptr<Engine> makeDepthSortEngine();
std::unique_ptr<Engine> makeBspFrontToBackEngine();
std::unique_ptr<Engine> makeBspBackToFrontEngine();
std::unique_ptr<Engine> makeCp3Engine();

}  // namespace scancast
