#include <spdlog/sinks/stdout_color_sinks.h>
#include <spdlog/spdlog.h>

#include <csignal>
#include <cstdio>

#include "core/error.hpp"
#include "server/commands/command_line.hpp"

int main(int count, char** arguments) {
  // A closed pipe and a limit on the size of files are to be errors of the write, not the end of the process.
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);
  try {
    spdlog::set_default_logger(spdlog::stderr_color_mt("scancast"));
    spdlog::set_pattern("%Y-%m-%d %T %^%l%$: %v");
    return scancast::runCommandLine(count, arguments);
  } catch (const std::bad_alloc&) {
    std::fputs("scancast: out of memory\n", stderr);
  } catch (const std::exception& failure) {
    std::fprintf(stderr, "scancast: %s\n", failure.what());
    const auto* error = dynamic_cast<const scancast::Error*>(&failure);
    if (error && (error->code() == "usage" || error->code() == "bad_view")) return scancast::kWrongUsage;
  }
  return 1;
}
