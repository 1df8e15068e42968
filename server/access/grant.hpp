// What a token allows.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "core/error.hpp"

namespace scancast {

/// Each includes those before it.
enum class Rights : uint8_t { None, View, Comment, Edit };

/// "view", "comment" or "edit".
std::string_view roleName(Rights rights);
/// `None` for any other text.
Rights rightsOfRole(std::string_view role);

struct Grant {
  Rights rights = Rights::None;
  bool manages = false;  ///< It may upload and delete scenes, and make links.
  std::string scene;     ///< The one scene that a link opens. Empty for the server's own tokens.
  std::string link;      ///< That link's id.

  bool opens(std::string_view name) const { return scene.empty() || scene == name; }
  /// The scene to open for one that was asked for, which may be empty. For a link, any other is unknown: throws
  /// `Error`.
  std::string sceneFor(const std::string& asked) const;
};

Error unknownScene(std::string_view name);

}  // namespace scancast
