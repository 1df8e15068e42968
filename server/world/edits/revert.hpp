// What undo and redo do to an object. Redo is the undoing of an undo.
#pragma once

#include <optional>

#include "server/world/edits/history.hpp"

namespace scancast {

/// The state of an object after taking back `step`, which is the edit `origin` or an undo or redo of it. Only what that
/// edit sets is taken back, so that what others have done to the object since stays. `present` is absent if the object
/// is gone. Throws `Error` if the step cannot be taken back.
ObjectState reverted(const std::optional<ObjectState>& present, const History::Recent& step,
                     const History::Recent& origin);

}  // namespace scancast
