#include "server/commands/config_file.hpp"

#include <fmt/core.h>
#include <toml++/toml.h>

#include <algorithm>
#include <filesystem>
#include <fstream>
#include <span>
#include <string_view>

#include "core/error.hpp"

namespace scancast {
namespace {

constexpr size_t kLargestConfig = 1 << 20, kMostLinesInAValue = 1000, kLongestConfigLine = 64 << 10;
constexpr std::string_view kBlanks = " \t\n";

std::string_view trimmed(std::string_view text) {
  text.remove_prefix(std::min(text.find_first_not_of(kBlanks), text.size()));
  return text.substr(0, text.find_last_not_of(kBlanks) + 1);
}

[[noreturn]] void refuseLine(const std::string& place, std::string_view cause) {
  throw Error("usage", fmt::format("{}: {}", place, cause));
}

/// Lines may end with LF, CR LF or CR.
std::vector<std::string> configLines(const std::string& path) {
  std::ifstream file(path, std::ios::binary);
  if (!file || std::filesystem::is_directory(path))
    throw Error("bad_config", "cannot read the configuration file " + path);
  std::string text(kLargestConfig + 1, '\0');
  text.resize(file.read(text.data(), std::ssize(text)).gcount());
  if (text.size() > kLargestConfig) refuseLine(path, "a configuration file may have at most 1 MiB");
  std::vector<std::string> lines(1);
  for (size_t at = text.starts_with("\xEF\xBB\xBF") ? 3 : 0; at < text.size(); ++at) {
    const auto place = [&] { return fmt::format("{}:{}", path, lines.size()); };
    if (text[at] == '\0') refuseLine(place(), "the file is UTF-16, or is not text; save it as UTF-8");
    if (lines.back().size() > kLongestConfigLine) refuseLine(place(), "a line may have at most 64 KiB");
    if (text[at] == '\r' && text[at + 1] == '\n') continue;
    if (text[at] == '\r' || text[at] == '\n') {
      lines.emplace_back();
    } else {
      lines.back() += text[at];
    }
  }
  return lines;
}

std::optional<toml::table> asToml(std::string_view text) try {
  return toml::parse(text);
} catch (const toml::parse_error&) {
  return std::nullopt;
}

std::string settingKey(std::string_view written) {
  std::string name(written.substr(written.rfind('.') + 1));
  std::ranges::replace(name, '_', '-');
  return name;
}

/// Takes a value off the front of `text`: one in quotes, without escapes but for the quote, or else a word.
std::string takeLooseValue(std::string_view& text, const std::string& place) {
  for (const std::string_view mark : {"“", "”", "„", "‘", "’", "«", "\u00a0"}) {
    if (text.starts_with(mark))
      refuseLine(place, "a word processor has changed a quote or a space; use plain \" quotes");
  }
  std::string value;
  const char quote = text.front();
  if (quote != '"' && quote != '\'' && quote != '`') {
    value = text.substr(0, text.find_first_of(" \t\n,"));
    text.remove_prefix(value.size());
    return value;
  }
  for (text.remove_prefix(1); !text.starts_with(quote); text.remove_prefix(1)) {
    if (text.starts_with(std::string{'\\', quote})) text.remove_prefix(1);
    if (text.empty() || text.front() == '\n') refuseLine(place, "a quote is not closed");
    value += text.front();
  }
  text.remove_prefix(1);
  return value;
}

/// Values with commas or blanks between them. A "#" begins a comment unless it is inside a value.
std::vector<std::string> looseValues(std::string_view text, const std::string& place) {
  std::vector<std::string> values;
  while (!(text = trimmed(text)).empty() && !text.starts_with('#')) {
    if (text.starts_with(',')) {
      text.remove_prefix(1);
    } else {
      values.push_back(takeLooseValue(text, place));
    }
  }
  return values;
}

/// Reads the entries of a file one by one, so that a line that is not TOML does not change the meaning of the others.
class ConfigReader {
 public:
  explicit ConfigReader(const std::string& path) : path_(path), lines_(configLines(path)) {}

  std::vector<Setting> read() {
    for (size_t line = 0; line < lines_.size();) {
      place_ = fmt::format("{}:{}", path_, line + 1);
      line += readEntry(std::span(lines_).subspan(line));
    }
    return std::move(settings_);
  }

 private:
  /// Returns how many lines it took.
  size_t readEntry(std::span<const std::string> lines) {
    const std::string_view first = trimmed(lines.front());
    if (first.empty() || first.starts_with('#') || first.starts_with(';')) return 1;
    if (first.starts_with('[') && (first.ends_with(']') || asToml(first))) return 1;
    const size_t equals = first.find('=');
    const std::string_view value = equals == std::string_view::npos ? "true" : trimmed(first.substr(equals + 1));
    const bool mayGoOn = value.starts_with('[') || value.starts_with("\"\"\"") || value.starts_with("'''");
    lines = lines.first(std::min(lines.size(), mayGoOn ? kMostLinesInAValue : 1));
    std::string text;
    for (size_t count = 1; count <= lines.size(); ++count) {
      text += lines[count - 1] + "\n";
      const std::optional<toml::table> table = asToml(text);
      if (!table) continue;
      addToml(*table, value);
      return count;
    }
    const std::vector<std::string> keys = looseValues(first.substr(0, equals), place_);
    if (keys.size() != 1) refuseLine(place_, "a setting must be like name = \"value\"");
    settings_.push_back({.name = settingKey(keys.front()), .place = place_});
    if (value.starts_with('[')) return readLooseList(value.substr(1), lines);
    if (mayGoOn) refuseLine(place_, "a quote is not closed");
    settings_.back().values = looseValues(value, place_);
    if (settings_.back().values.empty()) refuseLine(place_, "there is no value; one that begins with # needs quotes");
    return 1;
  }

  size_t readLooseList(std::string_view text, std::span<const std::string> lines) {
    std::vector<std::string>& values = settings_.back().values;
    for (size_t count = 1;; text = lines[count++]) {
      std::vector<std::string> more = looseValues(text, place_);
      const bool closed = !more.empty() && more.back().ends_with(']');
      if (closed) more.back().pop_back();
      std::ranges::copy_if(more, std::back_inserter(values), [](const std::string& each) { return !each.empty(); });
      if (closed) return count;
      if (count == lines.size()) refuseLine(place_, "a list is not closed");
    }
  }

  void addToml(const toml::table& table, std::string_view written) {
    for (const auto& [key, node] : table) {
      if (const toml::table* inner = node.as_table()) {
        if (inner->is_inline()) refuseLine(place_, "no setting takes a table");
        addToml(*inner, written);
        continue;
      }
      Setting& setting = settings_.emplace_back(Setting{.name = settingKey(key.str()), .place = place_});
      if (const toml::array* list = node.as_array()) {
        for (const toml::node& each : *list) {
          if (!each.is_string() && !each.is_integer()) refuseLine(place_, "the values of a list must be in quotes");
          setting.values.push_back(each.is_string() ? each.as_string()->get()
                                                    : std::to_string(each.as_integer()->get()));
        }
      } else if (node.is_string()) {
        setting.values = {node.as_string()->get()};
      } else {
        // A token such as 1e5 or 12#34 is meant as it is written.
        setting.values = looseValues(written, place_);
        setting.integer = node.value_exact<int64_t>();
      }
    }
  }

  const std::string& path_;
  const std::vector<std::string> lines_;
  std::string place_;
  std::vector<Setting> settings_;
};

}  // namespace

std::vector<Setting> readConfigFile(const std::string& path) {
  return ConfigReader(path).read();
}

}  // namespace scancast
