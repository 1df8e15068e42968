// The rules for the edits that make up a review: notes, replies and published views, and who may make which.
#pragma once

#include "server/world/edits/object_state.hpp"
#include "server/world/world.hpp"

namespace scancast {

/// The annotation of a new note or published view. Throws `Error` if the edit's view is not valid.
std::shared_ptr<const Annotation> newAnnotation(const Snapshot& snapshot, const Edit& edit, const Author& author);

/// Applies a `reply`, `resolve` or `reword`. Throws `Error`.
void editConversation(ObjectState& note, const Edit& edit, const Author& author);

/// Throws `Error` unless the author's role allows the op. `state` is its object's, or null if there is none.
void checkRole(EditOp op, const ObjectState* state, const Author& author);

}  // namespace scancast
