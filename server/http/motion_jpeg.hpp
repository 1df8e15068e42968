// The route stream.mjpg, which shows a user's view in a video player.
#pragma once

#include "server/http/answers.hpp"
#include "server/session/lobby.hpp"

namespace scancast {

/// Sends a user's view to a video player, which counts as a user and follows like one. Throws `Error`.
void streamMotionJpeg(const Call& call, Lobby& lobby, const std::string& scene);

}  // namespace scancast
