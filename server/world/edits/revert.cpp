#include "server/world/edits/revert.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace scancast {
namespace {

void revertReply(Annotation& annotation, const Annotation& before, const std::string& id, bool wording) {
  std::vector<Reply>& replies = annotation.replies;
  const auto earlier = std::ranges::find(before.replies, id, &Reply::id);
  const auto present = std::ranges::find(replies, id, &Reply::id);
  if (wording && present == replies.end()) throw Error("unknown_object", "the reply is gone");
  const auto place = present == replies.end() ? present : replies.erase(present);
  if (earlier == before.replies.end()) return;
  replies.insert(wording ? place : replies.begin() + std::min(earlier - before.replies.begin(), std::ssize(replies)),
                 *earlier);
}

void revertAnnotation(ObjectState& state, const ObjectState& before, const Record& origin) {
  Annotation annotation = state.annotationOrBlank();
  if (origin.op == EditOp::Resolve) {
    annotation.resolved = before.annotationOrBlank().resolved;
  } else if (!origin.reply.empty()) {
    revertReply(annotation, before.annotationOrBlank(), origin.reply, origin.op == EditOp::Reword);
  } else {
    state.name = before.name;
    annotation.reworded = before.annotationOrBlank().reworded;
  }
  state.annotation = std::make_shared<const Annotation>(std::move(annotation));
}

}  // namespace

ObjectState reverted(const std::optional<ObjectState>& present, const History::Recent& step,
                     const History::Recent& origin) {
  const std::string& object = step.record.object;
  const EditOp op = origin.record.op;
  const bool wasThere = step.before && !step.before->removed;
  const bool makesOrRemoves = op == EditOp::Remove || !origin.before;
  if (makesOrRemoves && wasThere) {
    if (present) throw Error("object_exists", fmt::format("the id \"{}\" is taken", object));
    return *step.before;
  }
  if (!present) throw Error("unknown_object", fmt::format("the scene has no object \"{}\"", object));
  ObjectState state = *present;
  if (state.created != (origin.before ? origin.before->created : origin.record.revision)) {
    throw Error("unknown_object", fmt::format("\"{}\" is another object now", object));
  }
  if (!wasThere) {
    state.removed = true;
  } else if (op == EditOp::Move) {
    state.position = step.before->position;
    state.rotation = step.before->rotation;
    state.scale = step.before->scale;
  } else if (op == EditOp::Paint) {
    state.paint = step.before->paint;
  } else if (op == EditOp::Hide || op == EditOp::Show) {
    state.hidden = step.before->hidden;
  } else if (op == EditOp::Publish) {
    state = *step.before;
  } else {
    revertAnnotation(state, *step.before, origin.record);
  }
  return state;
}

}  // namespace scancast
