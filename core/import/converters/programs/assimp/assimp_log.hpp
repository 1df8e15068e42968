// Listens to Assimp's log for what it left out of a model.
#pragma once

#include <string>
#include <vector>

namespace scancast::importing {

/// Assimp leaves out what it cannot read, and says so only in its log. While this exists, it collects those of the
/// thread's messages that mean a loss of geometry.
class AssimpLog {
 public:
  AssimpLog();
  ~AssimpLog();
  AssimpLog(const AssimpLog&) = delete;
  AssimpLog& operator=(const AssimpLog&) = delete;

  std::vector<std::string> losses;
  std::string fault;  ///< The first sign that the file is broken. Empty if there is none.
};

}  // namespace scancast::importing
