#include "core/import/files/line_reader.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <utility>

#include "core/import/files/text.hpp"
#include "core/import/limits.hpp"

namespace scancast::importing {
namespace {

template <class Number>
std::optional<Number> parseWhole(std::string_view word) {
  if (word.starts_with('+')) word.remove_prefix(1);
  Number value{};
  const auto [end, error] = std::from_chars(word.data(), word.data() + word.size(), value);
  if (error != std::errc() || end != word.data() + word.size()) return std::nullopt;
  return value;
}

constexpr std::string_view kNoBreakSpace = "\u00A0";

std::string withPlainSpaces(std::string_view text) {
  std::string plain;
  while (!text.empty()) {
    const bool special = text.starts_with(kNoBreakSpace);
    plain += special ? ' ' : text[0];
    text.remove_prefix(special ? kNoBreakSpace.size() : 1);
  }
  return plain;
}

bool isBlank(uint8_t byte) {
  return byte <= ' ';
}

}  // namespace

std::optional<double> parseNumber(std::string_view word) {
  if (const auto value = parseWhole<double>(word)) return value;
  if (word.find(".#") != std::string_view::npos) return NAN;  // As Microsoft's printf writes it: -1.#IND.
  if (word.ends_with(',')) return std::nullopt;
  std::string pointed(word);
  std::ranges::replace(pointed, ',', '.');
  return parseWhole<double>(pointed);
}

std::optional<int64_t> parseInteger(std::string_view word) {
  return parseWhole<int64_t>(word);
}

std::string_view LineReader::takePhysicalLine() {
  const size_t start = place_;
  while (place_ < text_.size() && text_[place_] != '\n' && text_[place_] != '\r') ++place_;
  const std::string_view line = text_.substr(start, place_ - start);
  if (place_ < text_.size()) place_ += following().starts_with("\r\n") ? 2 : 1;
  if (++lineNumber_ % 65536 == 0 && progress_) progress_(static_cast<double>(place_) / text_.size());
  return trimmed(line);
}

bool LineReader::next() {
  for (line_ = {}; place_ < text_.size();) {
    line_ = takePhysicalLine();
    if (!hasWord()) continue;
    if (!line_.ends_with('\\') && line_.find(kNoBreakSpace) == std::string_view::npos) return true;
    joined_ = line_;
    while (joined_.ends_with('\\')) {
      joined_.back() = ' ';
      joined_ += takePhysicalLine();
    }
    joined_ = withPlainSpaces(joined_);
    line_ = joined_;
    if (hasWord()) return true;
  }
  return false;
}

bool LineReader::hasWord() {
  while (!line_.empty() && isBlank(line_.front())) line_.remove_prefix(1);
  return !line_.empty() && line_.front() != '#';
}

std::string_view LineReader::peek() {
  if (!hasWord()) return {};
  return {line_.begin(), std::ranges::find_if(line_, isBlank)};
}

std::string_view LineReader::word() {
  const std::string_view result = peek();
  line_.remove_prefix(result.size());
  return result;
}

std::string_view LineReader::rest() {
  return trimmed(std::exchange(line_, {}));
}

double LineReader::toNumber(std::string_view word) const {
  if (word.empty()) reject(following().empty() ? "a number is missing; the file is cut off" : "a number is missing");
  const std::optional<double> value = parseNumber(word);
  if (!value) reject(excerpt(word) + " is not a number");
  return *value;
}

double LineReader::anyNumber() {
  return toNumber(word());
}

double LineReader::finiteNumber() {
  const std::string_view text = word();
  const double value = toNumber(text);
  if (!std::isfinite(value)) reject(excerpt(text) + " is not a finite number");
  return value;
}

dvec3 LineReader::point() {
  return {finiteNumber(), finiteNumber(), finiteNumber()};  // Braces fix the order of evaluation.
}

int64_t LineReader::integer() {
  const std::string_view text = word();
  const std::optional<int64_t> value = parseInteger(text);
  if (!value) reject(excerpt(text) + " is not a whole number");
  return *value;
}

void LineReader::reject(std::string_view cause) const {
  fail("line {}: {}", lineNumber_, cause);
}

}  // namespace scancast::importing
