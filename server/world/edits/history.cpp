#include "server/world/edits/history.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/error.hpp"
#include "server/world/json_values.hpp"
#include "server/world/names.hpp"

namespace scancast {
namespace {

using nlohmann::json;

json recordJson(const Record& record) {
  json list{record.revision, record.id, record.object, record.op, record.author, record.undoes, record.message};
  if (!record.reply.empty()) list.push_back(record.reply);
  return list;
}

Record parseRecord(const json& list) {
  Record record{list.at(0), list.at(1), list.at(2), list.at(3), list.at(4), list.at(5), list.at(6)};
  if (list.size() > 7) list[7].get_to(record.reply);
  return record;
}

}  // namespace

std::string encodeRecord(const Record& record) {
  json stored{{"edit", recordJson(record)}, {"state", stateJson(*record.state)}};
  if (record.before) stored["before"] = stateJson(*record.before);
  return jsonText(stored);
}

Record decodeRecord(std::string_view line) try {
  const json stored = json::parse(line);
  Record record = parseRecord(stored.at("edit"));
  record.state = parseState(stored.at("state"));
  if (stored.contains("before")) record.before = parseState(stored["before"]);
  return record;
} catch (const json::exception& failure) {
  throw damagedLog(failure.what());
}

History::History(const LogTail& tail) try {
  if (tail.checkpoint) {
    for (const std::string_view line : partsBetween('\n', *tail.checkpoint)) readCheckpointLine(json::parse(line));
  }
  checkpointed_ = revision_;
  for (const std::string& line : tail.records) apply(decodeRecord(line));
} catch (const json::exception& failure) {
  throw damagedLog(failure.what());
}

void History::readCheckpointLine(const json& line) {
  if (line.contains("object")) {
    states_.emplace(line["object"], parseState(line.at("state")));
  } else if (line.contains("edit")) {
    Recent recent{parseRecord(line["edit"]), line.contains("before") ? parseState(line["before"]) : nullptr,
                  line.at("spent"), line.contains("redone")};
    recent_.emplace(recent.record.revision, std::move(recent));
  } else {
    revision_ = line.at("revision");
    const json& ids = line.at("ids");
    for (size_t index = 0; index < ids.size(); index += 2) remember(ids.at(index), ids.at(index + 1));
  }
}

bool History::checkpointDue() const {
  constexpr size_t kFewestRecords = 2000;
  return revision_ - checkpointed_ >= std::max(kFewestRecords, states_.size() / 8 + idHashes_.size() / 32);
}

std::string History::checkpoint() {
  checkpointed_ = revision_;
  json ids = json::array();
  for (const uint64_t hash : idHashes_) {
    ids.push_back(hash);
    ids.push_back(revisionsById_.at(hash));
  }
  std::string lines = jsonText({{"revision", revision_}, {"ids", std::move(ids)}}) + '\n';
  for (const auto& [object, state] : states_)
    lines += jsonText({{"object", object}, {"state", stateJson(*state)}}) + '\n';
  for (const auto& [revision, recent] : recent_) {
    json line{{"edit", recordJson(recent.record)}, {"spent", recent.spent}};
    if (recent.redone) line["redone"] = true;
    if (recent.before) line["before"] = stateJson(*recent.before);
    lines += jsonText(line) + '\n';
  }
  return lines;
}

uint64_t History::revisionOf(std::string_view id) const {
  const auto found = revisionsById_.find(stableHash(id));
  return found == revisionsById_.end() ? 0 : found->second;
}

const History::Recent* History::recent(uint64_t revision) const {
  const auto found = recent_.find(revision);
  return found == recent_.end() ? nullptr : &found->second;
}

const History::Recent* History::newestToUndo(uint64_t author) const {
  for (auto place = recent_.rbegin(); place != recent_.rend(); ++place) {
    if (place->second.record.author == author && !place->second.spent) return &place->second;
  }
  return nullptr;
}

const History::Recent* History::newestToRedo(uint64_t author) const {
  for (auto place = recent_.rbegin(); place != recent_.rend(); ++place) {
    const Recent& recent = place->second;
    if (recent.record.author != author) continue;
    if (!takesBack(recent.record.op)) break;
    if (recent.record.op == EditOp::Undo && !recent.redone) return &recent;
  }
  return nullptr;
}

const History::Recent* History::originOf(const Recent& step) const {
  const Recent* origin = &step;
  while (origin && takesBack(origin->record.op)) origin = recent(origin->record.undoes);
  return origin;
}

bool History::includes(const History& other) const {
  return revision_ >= other.revision_ &&
         std::ranges::all_of(other.recent_, [&](const auto& entry) { return revisionOf(entry.second.record.id) != 0; });
}

void History::takeNewEdits(const History& other) {
  for (const auto& [revision, recent] : other.recent_) {
    if (revisionOf(recent.record.id) != 0) continue;
    remember(stableHash(recent.record.id), ++revision_);
    Recent& taken = recent_[revision_] = {recent.record, recent.before, true, true};
    taken.record.revision = revision_;
    taken.record.undoes = 0;
    states_.erase(recent.record.object);
    if (const auto state = other.states_.find(recent.record.object); state != other.states_.end())
      states_.insert(*state);
  }
  while (recent_.size() > kRecentEdits) recent_.erase(recent_.begin());
}

void History::apply(const Record& record) {
  if (record.revision != revision_ + 1) {
    throw damagedLog(fmt::format("revision {} follows revision {}", record.revision, revision_));
  }
  revision_ = record.revision;
  remember(stableHash(record.id), revision_);
  spend(record.undoes);

  Recent& recent =
      recent_[revision_] = {record, record.before ? record.before : states_[record.object], record.op == EditOp::Undo};
  recent.record.state = recent.record.before = nullptr;
  if (!recent.before && !record.state->isAdded()) {
    recent.before = std::make_shared<const ObjectState>(ObjectState{.name = record.state->name});
  }
  if (recent_.size() > kRecentEdits) recent_.erase(recent_.begin());

  states_[record.object] = record.state;
  if (record.state->blank()) states_.erase(record.object);
}

void History::spend(uint64_t revision) {
  const auto found = recent_.find(revision);
  if (found == recent_.end()) return;
  found->second.spent = true;
  found->second.redone = found->second.record.op == EditOp::Undo;
}

void History::remember(uint64_t idHash, uint64_t revision) {
  if (revisionsById_.emplace(idHash, revision).second) idHashes_.push_back(idHash);
  if (idHashes_.size() <= kRememberedIds) return;
  revisionsById_.erase(idHashes_.front());
  idHashes_.pop_front();
}

}  // namespace scancast
