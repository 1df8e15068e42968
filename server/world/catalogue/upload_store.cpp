#include "server/world/catalogue/upload_store.hpp"

#include <set>

#include "core/error.hpp"

namespace scancast {

namespace fs = std::filesystem;

namespace {

void checkStored(const std::error_code& failure) {
  if (failure) throw Error("storage", "cannot store the upload: " + failure.message());
}

}  // namespace

UploadStore::UploadStore(const fs::path& folder) : files_(folder / "files"), scenes_(folder / "scenes") {}

std::map<std::string, fs::path> UploadStore::scenes() const {
  std::map<std::string, fs::path> scenes;
  std::error_code failure;
  for (const fs::directory_entry& link : fs::directory_iterator(scenes_, failure)) {
    const fs::path target = fs::read_symlink(link.path(), failure);
    if (!failure) scenes[link.path().filename()] = files_.path() / target.parent_path().filename() / target.filename();
  }
  return scenes;
}

fs::path UploadStore::newReceivingPath() const {
  fs::path path = files_.newPath(".part");
  makeFolder(scenes_);
  return path;
}

fs::path UploadStore::keep(const fs::path& received, const std::string& fileName) const {
  removeAbandoned();
  RemovalGuard folder(files_.newPath());
  makeFolder(folder.path());
  std::error_code failure;
  fs::rename(received, folder.path() / fileName, failure);
  checkStored(failure);
  for (const fs::path& path : {folder.path() / fileName, folder.path(), files_.path()}) flushToDisk(path);
  folder.keep();
  return folder.path() / fileName;
}

std::optional<fs::path> UploadStore::publish(const std::string& scene, const fs::path& kept) const {
  const std::map<std::string, fs::path> before = scenes();
  const RemovalGuard link(files_.newPath(".link"));
  std::error_code failure;
  fs::create_symlink(kept.lexically_relative(scenes_), link.path(), failure);
  checkStored(failure);
  fs::rename(link.path(), scenes_ / scene, failure);
  checkStored(failure);

  const auto replaced = before.find(scene);
  try {
    flushToDisk(scenes_);
  } catch (const Error&) {
    return std::nullopt;  // The new link holds, but a crash may bring back the old one, so its file stays.
  }
  if (replaced == before.end()) return std::nullopt;
  fs::remove_all(replaced->second.parent_path(), failure);
  return replaced->second;
}

std::optional<fs::path> UploadStore::remove(const std::string& scene) const {
  const std::map<std::string, fs::path> before = scenes();
  const auto found = before.find(scene);
  if (found == before.end()) return std::nullopt;
  std::error_code failure;
  fs::remove(scenes_ / scene, failure);
  if (failure) throw Error("storage", "cannot remove the upload: " + failure.message());
  flushToDisk(scenes_);
  fs::remove_all(found->second.parent_path(), failure);
  return found->second;
}

// The links are read second, so that none is missed which a server made just before it died.
void UploadStore::removeAbandoned() const {
  std::error_code failure;
  std::set<fs::path> unused;
  for (const fs::directory_entry& found : fs::directory_iterator(files_.path(), failure)) {
    if (abandoned(found.path())) unused.insert(found.path().filename());
  }
  for (const fs::directory_entry& link : fs::directory_iterator(scenes_, failure)) {
    unused.erase(fs::read_symlink(link.path(), failure).parent_path().filename());
    if (failure) return;
  }
  if (failure) return;
  for (const fs::path& name : unused) fs::remove_all(files_.path() / name, failure);
}

}  // namespace scancast
