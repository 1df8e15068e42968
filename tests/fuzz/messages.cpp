#include <nlohmann/json.hpp>
#include <sstream>

#include "protocol/client_messages.hpp"

namespace scancast {
namespace {

/// A view that was accepted must be accepted again when the server repeats it.
void applyAndRepeat(const ViewChange& change) {
  View view;
  try {
    view = change.appliedTo(view);
  } catch (const Error&) {
    return;
  }
  ViewChange::fromJson(viewJson(view)).appliedTo({});
}

void fuzzMessage(const std::string& text) {
  const ClientMessage message = parseClientMessage(text);
  if (!message.id.empty() && !nlohmann::json::accept(message.id)) std::abort();
  if (const auto* view = std::get_if<ViewMessage>(&message.body)) applyAndRepeat(view->change);
}

void fuzzQuery(const std::string& text) {
  TextFields fields;
  std::istringstream query(text);
  for (std::string name, value; std::getline(query, name, '=') && std::getline(query, value, '&');)
    fields.emplace_back(name, value);
  ViewChange change;
  try {
    change = ViewChange::fromText(fields);
  } catch (const Error&) {
    return;
  }
  applyAndRepeat(change);
}

}  // namespace
}  // namespace scancast

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  const std::string text(data, data + size);
  scancast::fuzzMessage(text);
  scancast::fuzzQuery(text);
  return 0;
}
