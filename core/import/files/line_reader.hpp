// The words and numbers of the text formats that have a statement on each line.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <string_view>

#include "core/geometry/vectors.hpp"

namespace scancast::importing {

/// Told how much of a file has been read, from 0 to 1.
using ReportShare = std::function<void(double)>;

/// A whole word as a number, with a decimal point or comma. It may be NaN or infinite.
std::optional<double> parseNumber(std::string_view word);
std::optional<int64_t> parseInteger(std::string_view word);

/// Reads text line by line and word by word. Lines may end in any way, and go on after a backslash. A word that starts
/// with # starts a comment. Errors name the line.
class LineReader {
 public:
  explicit LineReader(std::string_view text, ReportShare progress = {}) : text_(text), progress_(std::move(progress)) {}

  /// Moves to the next line that has a word. False at the end of the text.
  bool next();
  bool hasWord();
  /// Empty if the line has no more.
  std::string_view word();
  std::string_view peek();
  /// All that is left of the line, comments too, trimmed.
  std::string_view rest();

  double anyNumber();
  double finiteNumber();
  dvec3 point();
  int64_t integer();

  size_t lineNumber() const { return lineNumber_; }
  /// The text after this line.
  std::string_view following() const { return text_.substr(place_); }
  [[noreturn]] void reject(std::string_view cause) const;

 private:
  std::string_view takePhysicalLine();
  double toNumber(std::string_view word) const;

  std::string_view text_, line_;
  std::string joined_;
  size_t place_ = 0, lineNumber_ = 0;
  ReportShare progress_;
};

}  // namespace scancast::importing
