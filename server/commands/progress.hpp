// The progress bar of the command line.
#pragma once

#include <chrono>
#include <string>
#include <string_view>

namespace scancast {

/// Shows on the standard error how far slow work has come: as a bar on a terminal, which it clears at its end, and
/// elsewhere as a line every ten seconds. Quick work shows nothing. For one thread at a time.
class Progress {
 public:
  explicit Progress(std::string subject);
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;
  ~Progress() { clear(); }

  /// `share` runs from 0 to 1.
  void show(std::string_view activity, double share);
  void clear();

 private:
  std::string subject_;
  bool terminal_, drawn_ = false;
  std::chrono::steady_clock::time_point next_;
};

}  // namespace scancast
