// Makes snapshots: the first from a whole history, and each later one from the one before and a record.
#pragma once

#include "server/world/edits/history.hpp"
#include "server/world/world.hpp"

namespace scancast {

/// The snapshot of a history. States of objects that the model lacks are left out, with a warning.
std::shared_ptr<const Snapshot> makeSnapshot(std::shared_ptr<const Model> model, const History& history);

/// The step that one record makes.
Change advance(const Snapshot& from, const Record& record);

}  // namespace scancast
