#include <cstdio>
#include <nlohmann/json.hpp>

#include "protocol/fields.hpp"
#include "server/commands/commands.hpp"
#include "server/commands/loading.hpp"

namespace scancast {

void printResult(std::string_view text) {
  if (std::fwrite(text.data(), 1, text.size(), stdout) == text.size() && std::fflush(stdout) == 0) return;
  throw Error("write_failed", "cannot write the result: " + std::generic_category().message(errno));
}

void runInfo(const std::string& model, const std::string& up) {
  // A line for each field reads better than a line for each number.
  const nlohmann::json fields = modelJson(loadModel(model, parseUp(up)));
  std::string text;
  for (const auto& field : fields.items()) {
    text += (text.empty() ? "{\n  \"" : ",\n  \"") + field.key() + "\": " + jsonText(field.value());
  }
  printResult(text + "\n}\n");
}

}  // namespace scancast
