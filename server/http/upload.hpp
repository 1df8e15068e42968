// The route that adds or replaces a scene with an uploaded model.
#pragma once

#include "server/http/answers.hpp"
#include "server/session/lobby.hpp"

namespace scancast {

/// Receives models, a piece at a time and straight to disk, and hands them to the catalogue.
class Uploads {
 public:
  Uploads(Lobby& lobby, uint64_t mostBytes) : lobby_(lobby), mostBytes_(mostBytes) {}
  /// Throws `Error`.
  void receive(const Call& call, const std::string& scene);

 private:
  Lobby& lobby_;
  uint64_t mostBytes_;
  std::shared_ptr<int> underWay_ = std::make_shared<int>();  ///< Each upload holds it.
};

/// Tells how far the import of an upload has come. Throws `Error` if none is under way.
void answerProgress(const Call& call, const Lobby& lobby, const std::string& scene);

}  // namespace scancast
