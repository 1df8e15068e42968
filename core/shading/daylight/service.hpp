// What a server sees of daylight. One thread of low priority works it out, nearest to users first; streamed frames
// tell it where they stand.
#pragma once

#include <filesystem>
#include <functional>
#include <memory>

#include "core/geometry/view.hpp"

namespace scancast {

class Daylight;
class Group;

/// Whether a view is lit by daylight, where its scene has any.
constexpr bool hasDaylight(const View& view) {
  return (view.style == Style::Shaded || view.style == Style::Edges) && view.shadows != false && !view.section;
}

/// Where finished daylight is kept between starts. Without a folder it is not.
void setDaylightFolder(const std::filesystem::path& folder);

/// Calls `improved` on the background thread when still pictures of a model are worth drawing again, at most twice a
/// second. No call is made once the handle is gone. `improved` must be quick, and must not drop a handle.
[[nodiscard]] std::shared_ptr<void> watchDaylight(std::function<void(const Group* model)> improved);

/// Has the background thread work on `daylight`, around a user's eye, until it is done or nobody has asked for five
/// minutes. If it `replaces` other light, watchers hear of it only when it is finished.
void workInBackground(const std::shared_ptr<const Daylight>& daylight, const Group* model, const dvec3& eye,
                      bool replaces);

}  // namespace scancast
