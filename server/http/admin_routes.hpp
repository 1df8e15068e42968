// The routes for whoever runs the server: its health and metrics, links, and deleting scenes. All throw `Error`
// before they have answered. The router has checked the caller's rights.
#pragma once

#include <string>

#include "server/http/answers.hpp"
#include "server/session/lobby.hpp"

namespace scancast {

void answerHealth(const Call& call, const Lobby& lobby);
void answerMetrics(const Call& call, const Lobby& lobby, size_t connections);

void listLinks(const Call& call, const Lobby& lobby, const std::string& scene);
void createLink(const Call& call, const Lobby& lobby, const std::string& scene);
void revokeLink(const Call& call, const Lobby& lobby, const std::string& scene, const std::string& link);
void deleteScene(const Call& call, const Lobby& lobby, const std::string& scene);

}  // namespace scancast
