#include "server/world/catalogue/known_scenes.hpp"

#include <fstream>

#include "server/world/catalogue/upload_store.hpp"

namespace scancast {

namespace fs = std::filesystem;

void noteServedScene(const fs::path& data, const std::string& scene) {
  std::error_code ignored;
  fs::create_directory(data / "served", ignored);
  const std::ofstream mark(data / "served" / scene);
}

std::set<std::string> knownScenes(const fs::path& data) {
  std::set<std::string> names;
  for (const auto& [name, file] : UploadStore(data / "uploads").scenes()) names.insert(name);
  std::error_code ignored;
  for (const fs::directory_entry& mark : fs::directory_iterator(data / "served", ignored))
    names.insert(mark.path().filename());
  return names;
}

}  // namespace scancast
