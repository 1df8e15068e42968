// The one validator of a view's fields, as keys of a message, parameters of a URL or flags of a command.
// All failures throw `Error` with the code `bad_view`, and name the field.
#pragma once

#include <nlohmann/json_fwd.hpp>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "core/geometry/view.hpp"

namespace scancast {

constexpr int kLargestViewSide = 65500;
/// The most that each of `hide` and `isolate` may hold.
constexpr size_t kMostViewIds = 20000, kMostViewIdBytes = 512 << 10;

/// Names and their values as text, such as ("eye", "1,2,3").
using TextFields = std::vector<std::pair<std::string, std::string>>;

/// Some fields of a view. Each is valid by itself.
class ViewChange {
 public:
  ViewChange() = default;
  /// Reads the keys of an object, and ignores those that are not fields of a view.
  static ViewChange fromJson(const nlohmann::json& object);
  /// Reads text in any letter case, but for ids. Takes `size` as WxH and "-" for "_" in names. Ignores unknown names.
  static ViewChange fromText(const TextFields& fields);

  /// `view` with these fields replaced. Throws if they make no camera together. A camera that looks along an `up` which
  /// the change does not name gets another.
  View appliedTo(View view) const;

 private:
  View values_;
  uint32_t given_ = 0;  ///< A bit for each field.
};

struct ViewFieldHelp {
  std::string_view name, values, meaning;
};
/// All fields, for a command's flags and help.
std::vector<ViewFieldHelp> viewFieldHelp();

/// An object of `eye`, `target`, `up`, `fov` and `ortho`.
nlohmann::json poseJson(const Pose& pose);
/// An object of all fields, which `ViewChange::fromJson` reads back.
nlohmann::json viewJson(const View& view);

}  // namespace scancast
