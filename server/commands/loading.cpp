#include "server/commands/loading.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <array>
#include <cmath>
#include <csignal>
#include <cstdio>
#include <sstream>

#include "core/error.hpp"

namespace scancast {
namespace {

constexpr std::array kCrashSignals{SIGSEGV, SIGBUS, SIGABRT, SIGFPE, SIGILL};

// All that the handler touches lies outside the heap and the stack, which may be what broke.
std::array<char, 1024> crashMessage;
size_t crashMessageSize = 0;
std::array<char, 64 << 10> crashStack;
std::array<struct sigaction, kCrashSignals.size()> formerActions;
stack_t formerStack;

void reportCrash(int /*signal*/) {
  [[maybe_unused]] const ssize_t written = write(STDERR_FILENO, crashMessage.data(), crashMessageSize);
  _exit(1);
}

}  // namespace

std::optional<dvec3> parseAxis(std::string_view text) {
  const double sign = text.starts_with('-') ? -1 : 1;
  if (text.starts_with('-') || text.starts_with('+')) text.remove_prefix(1);
  const size_t place = text.size() == 1 ? std::string_view("xyzXYZ").find(text) : std::string_view::npos;
  if (place == std::string_view::npos) return std::nullopt;
  dvec3 axis(0);
  axis[static_cast<int>(place % 3)] = sign;
  return axis;
}

std::optional<dvec3> parseUp(const std::string& text) {
  if (text.empty() || parseAxis(text)) return parseAxis(text);
  dvec3 up(0);
  char first = 0, second = 0;
  std::istringstream numbers(text);
  numbers >> up.x >> first >> up.y >> second >> up.z;
  if (numbers.fail() || !numbers.eof() || first != ',' || second != ',' || !std::isnormal(glm::length(up))) {
    throw Error("usage", "--up must be x, y, z, -x, -y, -z or a direction as X,Y,Z");
  }
  return glm::normalize(up);
}

bool isMuseum(const std::string& model) {
  return model == "museum";
}

Loading::Loading(const std::string& model, const std::optional<dvec3>& up)
    : progress_(std::filesystem::path(model).filename()), options_{.up = up} {
  options_.progress = [this](std::string_view activity, double share) { progress_.show(activity, share); };
  crashMessageSize =
      fmt::format_to_n(crashMessage.data(), crashMessage.size(),
                       "scancast: {:.200}: the importer failed on this file; it is probably damaged\n", model)
          .out -
      crashMessage.data();
  const stack_t stack{.ss_sp = crashStack.data(), .ss_flags = 0, .ss_size = crashStack.size()};
  sigaltstack(&stack, &formerStack);
  struct sigaction action {};
  action.sa_handler = reportCrash;
  action.sa_flags = SA_ONSTACK;
  for (size_t index = 0; index < kCrashSignals.size(); ++index)
    sigaction(kCrashSignals[index], &action, &formerActions[index]);
}

Loading::~Loading() {
  for (size_t index = 0; index < kCrashSignals.size(); ++index)
    sigaction(kCrashSignals[index], &formerActions[index], nullptr);
  sigaltstack(&formerStack, nullptr);
}

Model loadModel(const std::string& model, const std::optional<dvec3>& up) {
  if (isMuseum(model)) return prepareModel(makeMuseum());
  Model loaded = prepareModel(importModel(model, Loading(model, up).options()));
  for (const std::string& warning : loaded.warnings) std::fprintf(stderr, "scancast: warning: %s\n", warning.c_str());
  return loaded;
}

}  // namespace scancast
