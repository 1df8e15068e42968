#include "core/import/files/side_files.hpp"

#include <algorithm>

#include "core/import/files/text.hpp"

namespace scancast::importing {
namespace {

constexpr size_t kLongestName = 4096;
constexpr size_t kMostSearched = 20'000;

std::vector<Path> spellings(std::string_view written) {
  std::string_view name = unquoted(written);
  if (name.starts_with("file://")) name.remove_prefix(7);
  std::vector<std::string> texts = otherReadings(name);
  if (name.find('%') != std::string_view::npos) texts.insert(texts.begin(), decodePercents(name));
  texts.insert(texts.begin(), std::string(name));
  std::vector<Path> paths;
  for (std::string& text : texts) {
    std::ranges::replace(text, '\\', '/');
    if (text.find('\0') == std::string::npos) paths.push_back(Path(text).lexically_normal());
  }
  return paths;
}

}  // namespace

std::vector<Path> filesBelow(const FileTree& tree, const Path& top, size_t most) {
  std::vector<Path> files, folders{top};
  for (size_t next = 0; next < folders.size() && files.size() + folders.size() < most; ++next) {
    for (const FileTree::Entry& entry : tree.list(folders[next])) {
      if (entry.name.starts_with('.') || entry.name == "__MACOSX") continue;
      (entry.folder ? folders : files).push_back(folders[next] / entry.name);
    }
  }
  return files;
}

std::optional<Path> SideFiles::find(std::string_view name, const Path& folder) {
  if (name.size() > kLongestName) return std::nullopt;
  const std::vector<Path> names = spellings(name);
  for (const Path& spelling : names) {
    if (auto found = findByPath(spelling, folder)) return found;
  }
  for (const Path& spelling : names) {
    if (auto found = findByName(spelling)) return found;
  }
  for (const Path& spelling : names) {
    if (auto found = findInSiblings(spelling, folder)) return found;
  }
  return std::nullopt;
}

/// Tries the whole path, then ever shorter ends of it, so that the best match wins.
std::optional<Path> SideFiles::findByPath(const Path& name, const Path& folder) {
  if (tree_.has(folder / name)) return folder / name;
  const Path relative = name.relative_path();
  const std::vector<Path> steps(relative.begin(), relative.end());
  for (size_t first = 0; first < steps.size(); ++first) {
    if (auto found = follow(folder, steps, first)) return found;
  }
  return follow(folder, {"..", "textures", name.filename()}, 0);
}

/// Robot descriptions and game assets keep meshes and pictures in folders side by side.
std::optional<Path> SideFiles::findInSiblings(const Path& name, const Path& folder) {
  for (const char* sibling : {"textures", "texture", "materials", "images", "maps", "tex"}) {
    if (auto found = follow(folder, {"..", sibling, name.filename()}, 0)) return found;
    if (auto found = follow(folder, {"..", sibling, "textures", name.filename()}, 0)) return found;
    if (auto found = follow(folder, {"..", sibling, name.parent_path().filename(), name.filename()}, 0)) return found;
  }
  return std::nullopt;
}

/// Takes a file only if no other has its name: a wrong texture is worse than a missing one.
std::optional<Path> SideFiles::findByName(const Path& name) {
  if (!everything_) {
    everything_.emplace();
    for (const Path& file : filesBelow(tree_, top_, kMostSearched)) {
      everything_->emplace(foldName(file.filename().native()), file);
    }
  }
  const auto [first, last] = everything_->equal_range(foldName(name.filename().native()));
  if (std::distance(first, last) != 1 || !tree_.has(first->second)) return std::nullopt;
  return first->second;
}

std::optional<Path> SideFiles::follow(Path place, const std::vector<Path>& steps, size_t first) {
  for (size_t step = first; step < steps.size(); ++step) {
    if (steps[step] == "..") {
      place = place.parent_path();
      continue;
    }
    const auto [match, last] = indexOf(place).equal_range(foldName(steps[step].native()));
    if (match == last) return std::nullopt;
    const auto exact =
        std::find_if(match, last, [&](const auto& entry) { return entry.second.filename() == steps[step]; });
    place = (exact == last ? match : exact)->second;
  }
  return tree_.has(place) ? std::optional(place) : std::nullopt;
}

const SideFiles::Index& SideFiles::indexOf(const Path& folder) {
  const auto [index, isNew] = folders_.try_emplace(folder);
  if (isNew) {
    for (const FileTree::Entry& entry : tree_.list(folder))
      index->second.emplace(foldName(entry.name), folder / entry.name);
  }
  return index->second;
}

}  // namespace scancast::importing
