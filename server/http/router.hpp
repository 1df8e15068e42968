// Sends each HTTP request to the code that answers its route, after checking its source and token.
#pragma once

#include "server/http/images.hpp"
#include "server/http/scene_routes.hpp"
#include "server/http/upload.hpp"
#include "server/net/acceptor.hpp"

namespace scancast {

/// The HTTP routes of docs/protocol.md. It lives on the loop.
class Router {
 public:
  Router(Lobby& lobby, const Acceptor& acceptor, uint64_t largestUpload)
      : lobby_(lobby), acceptor_(acceptor), images_(lobby.services()), uploads_(lobby, largestUpload) {}

  void handle(const std::shared_ptr<Exchange>& exchange);

 private:
  // These throw `Error`, before they have answered.
  void route(const Call& call);
  void routeApi(Call call, std::span<const std::string> path);
  void routeManagement(const Call& call, std::span<const std::string> path);
  void routeScene(const Call& call, const World& world, std::span<const std::string> path);
  void listScenes(const Call& call) const;

  Lobby& lobby_;
  const Acceptor& acceptor_;
  Images images_;
  Uploads uploads_;
  SceneRoutes scenes_{lobby_.services()};
};

}  // namespace scancast
