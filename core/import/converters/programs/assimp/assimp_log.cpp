#include "core/import/converters/programs/assimp/assimp_log.hpp"

#include <algorithm>
#include <assimp/DefaultLogger.hpp>
#include <assimp/NullLogger.hpp>
#include <mutex>
#include <string_view>

namespace scancast::importing {
namespace {

constexpr size_t kMostLosses = 20;
thread_local AssimpLog* currentLog = nullptr;

void note(std::string_view message, bool isError) {
  if (!currentLog) return;
  const auto says = [&](std::initializer_list<std::string_view> phrases) {
    return std::ranges::any_of(phrases,
                               [&](std::string_view phrase) { return message.find(phrase) != std::string_view::npos; });
  };
  if (currentLog->fault.empty() && says({"vertex index out of range", "Vertex index overflow"}))
    currentLog->fault = message;
  std::vector<std::string>& losses = currentLog->losses;
  if (losses.size() == kMostLosses || std::ranges::find(losses, message) != losses.end()) return;
  if (says({"Unable to find geometry"}) || (isError && says({"FBX-DOM", "FBX-Parser"}))) losses.emplace_back(message);
}

class Listener : public Assimp::NullLogger {
  void OnWarn(const char* message) override { note(message, false); }
  void OnError(const char* message) override { note(message, true); }
};

}  // namespace

AssimpLog::AssimpLog() {
  static std::once_flag installed;
  std::call_once(installed, [] { Assimp::DefaultLogger::set(new Listener); });  // Assimp owns it.
  currentLog = this;
}

AssimpLog::~AssimpLog() {
  currentLog = nullptr;
}

}  // namespace scancast::importing
