// Turns lists of ids, of objects and of groups, into sets of objects. Ids that the scene does not have count for
// nothing.
#pragma once

#include <functional>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "server/world/snapshot.hpp"

namespace scancast {

/// Visits the objects that an id stands for, removed ones too.
void forEachObjectOf(const Snapshot& snapshot, const std::string& id, const std::function<void(ObjectNumber)>& visit);

/// What a view's `hide` and `isolate` leave out, or null for nothing. A note goes with the object that it is about. The
/// result is cached, so it is cheap to ask for each frame.
std::shared_ptr<const ObjectMask> hiddenObjects(const Snapshot& snapshot, const View& view);

/// In rising order.
std::vector<ObjectNumber> selectedObjects(const Snapshot& snapshot, std::span<const std::string> ids);

/// A list for the same objects that is cheap to keep. A long one becomes a single id, "set:" and a compressed bit for
/// each of the model's objects, followed by the ids of added ones. It holds only for a model with the same objects.
IdList packedIds(const Snapshot& snapshot, const IdList& list);

/// The same objects as an id stands for, named by the groups and classes that are wholly among them, and one by one
/// where there is none.
std::vector<std::string> unpackedIds(const Snapshot& snapshot, const std::string& id);

}  // namespace scancast
