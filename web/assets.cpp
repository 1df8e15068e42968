#include "web/assets.hpp"

#include <algorithm>
#include <array>

namespace scancast {
namespace {

constexpr std::array kAssets{
#include "assets.inc"
};

}  // namespace

const Asset* findAsset(std::string_view path) {
  if (path.starts_with('/')) path.remove_prefix(1);
  if (path.empty()) path = "index.html";
  const auto* found = std::ranges::find(kAssets, path, &Asset::path);
  return found == kAssets.end() ? nullptr : found;
}

}  // namespace scancast
