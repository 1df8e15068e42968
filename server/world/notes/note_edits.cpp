#include "server/world/notes/note_edits.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "protocol/view_fields.hpp"
#include "server/world/json_values.hpp"
#include "server/world/objects/object_sets.hpp"

namespace scancast {
namespace {

using nlohmann::json;

constexpr size_t kLongestStoredView = 48 << 10, kMostAnnotationBytes = 96 << 10;

/// The fields as they came, but with long lists packed, and without keys that no view has. `mode` is the viewer's.
std::string storedView(const Snapshot& snapshot, const std::string& text) try {
  const json given = json::parse(text);
  View view = ViewChange::fromJson(given).appliedTo({.pose = snapshot.model->start});
  view.hide = packedIds(snapshot, view.hide);
  view.isolate = packedIds(snapshot, view.isolate);
  const json all = viewJson(view);
  json kept = json::object();
  for (const auto& field : given.items()) {
    const std::string& key = field.key();
    if (all.contains(key)) kept[key] = key == "hide" || key == "isolate" ? all[key] : field.value();
  }
  if (given.contains("mode")) kept["mode"] = readText(given["mode"], "mode", 32);
  std::string stored = jsonText(kept);
  if (stored.size() > kLongestStoredView) refuseField("hide and isolate", "shorter, to be stored");
  return stored;
} catch (const Error& error) {
  throw Error("bad_edit", fmt::format("view: {}", error.what()));
}

void checkAuthor(const std::string& person, const Author& author) {
  // Format 1 did not keep who wrote a note.
  if (person.empty() ? !author.commentsOnly : person == author.person()) return;
  throw Error("forbidden", "only its author may change that");
}

}  // namespace

std::shared_ptr<const Annotation> newAnnotation(const Snapshot& snapshot, const Edit& edit, const Author& author) {
  return std::make_shared<const Annotation>(
      Annotation{.person = author.person(),
                 .time = time(nullptr),
                 .about = edit.about,
                 .view = edit.view.empty() ? "" : storedView(snapshot, edit.view)});
}

void editConversation(ObjectState& note, const Edit& edit, const Author& author) {
  if (!note.isNote()) throw Error("bad_edit", fmt::format("\"{}\" is not a note", edit.object));
  Annotation annotation = note.annotationOrBlank();
  if (edit.op == EditOp::Resolve) {
    annotation.resolved = edit.resolved;
  } else if (edit.op == EditOp::Reply) {
    annotation.replies.push_back({edit.id, edit.text, author.name, author.person(), time(nullptr)});
  } else if (edit.reply.empty()) {
    checkAuthor(annotation.person, author);
    note.name = edit.text;
    annotation.reworded = time(nullptr);
  } else {
    const auto reply = std::ranges::find(annotation.replies, edit.reply, &Reply::id);
    if (reply == annotation.replies.end()) throw Error("unknown_object", "the note has no such reply");
    checkAuthor(reply->person, author);
    reply->text = edit.text;
    reply->reworded = time(nullptr);
  }
  if (edit.op != EditOp::Resolve && annotation.bytes() > kMostAnnotationBytes) {
    throw Error("too_many_replies", fmt::format("a note holds at most {} KiB with its replies; begin a new one",
                                                kMostAnnotationBytes >> 10));
  }
  note.annotation = std::make_shared<const Annotation>(std::move(annotation));
}

void checkRole(EditOp op, const ObjectState* state, const Author& author) {
  if (!author.commentsOnly || op == EditOp::Note || isConversation(op)) return;
  if (op != EditOp::Remove || (state && !state->isNote())) {
    throw Error("forbidden", "this link allows notes and replies, but no changes to the model");
  }
  if (state) checkAuthor(state->annotationOrBlank().person, author);
}

}  // namespace scancast
