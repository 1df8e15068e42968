#include "core/import/scans/point_table.hpp"

#include <algorithm>
#include <cmath>

#include "core/import/files/text.hpp"

namespace scancast::importing {
namespace {

using Rows = std::span<const std::vector<double>>;

bool isWholeNumber(double value) {
  return value == std::floor(value);
}

/// Whether a column names or numbers the points, as a surveyor's list does.
bool isLabelColumn(Rows rows, size_t column) {
  if (std::ranges::all_of(rows, [&](const auto& row) { return std::isnan(row[column]); })) return true;
  const auto breaksCount = [&](const auto& row, const auto& next) {
    return !isWholeNumber(row[column]) || next[column] != row[column] + 1;
  };
  const auto hasFraction = [&](const auto& row) { return !isWholeNumber(row[column + 3]); };
  return rows.size() >= 3 && std::ranges::adjacent_find(rows, breaksCount) == rows.end() &&
         std::ranges::any_of(rows, hasFraction);
}

bool isNormalAt(Rows rows, size_t first) {
  return first + 3 <= rows[0].size() && std::ranges::all_of(rows, [&](const auto& row) {
           return std::abs(std::hypot(row[first], row[first + 1], row[first + 2]) - 1) < 0.01;
         });
}

/// How far three columns are from grey, or nothing if they cannot be a colour.
std::optional<double> colorfulness(Rows rows, size_t first) {
  if (isNormalAt(rows, first)) return std::nullopt;
  bool whole = true, fractions = true;
  double sum = 0;
  for (const std::vector<double>& row : rows) {
    for (const double value : std::span(row).subspan(first, 3)) {
      whole &= value >= 0 && value <= 65535 && isWholeNumber(value);
      fractions &= value >= 0 && value <= 1;
    }
    sum += std::abs(row[first] - row[first + 1]) + std::abs(row[first + 1] - row[first + 2]);
  }
  return whole || fractions ? std::optional(sum) : std::nullopt;
}

}  // namespace

void splitFields(std::string_view line, bool atCommas, std::vector<std::string_view>& fields) {
  const auto isSeparator = [atCommas](char letter) {
    return letter == ';' || letter == '|' || (atCommas && letter == ',');
  };
  const auto endsField = [&](char letter) { return static_cast<uint8_t>(letter) <= ' ' || isSeparator(letter); };
  fields.clear();
  for (line = trimmed(line); !line.empty(); line = trimmed(line)) {
    const size_t closing = line[0] == '"' ? line.find('"', 1) : std::string_view::npos;
    const size_t size =
        closing != std::string_view::npos ? closing + 1 : std::ranges::find_if(line, endsField) - line.begin();
    fields.push_back(unquoted(line.substr(0, size)));
    line = trimmed(line.substr(size));
    if (!line.empty() && isSeparator(line[0])) line.remove_prefix(1);
  }
  while (!fields.empty() && fields.back().empty()) fields.pop_back();
}

bool commasSeparate(std::string_view line) {
  std::vector<std::string_view> fields;
  splitFields(line, false, fields);
  return line.find(',') != std::string_view::npos &&
         (fields.size() < 3 || std::ranges::any_of(fields, [](std::string_view field) {
            return field.starts_with(',') || field.ends_with(',') || std::ranges::count(field, ',') > 1;
          }));
}

std::optional<PointColumns> columnsByName(std::span<const std::string_view> header) {
  std::vector<std::string> names;
  for (const std::string_view title : header) {
    // As in "//X", and "X (m)".
    std::string name = lowerCase(trimmed(title.substr(0, title.find_first_of("(["))));
    std::erase(name, '/');
    if (!name.empty() || title.empty()) names.push_back(name);
  }
  const auto find = [&](std::initializer_list<std::string_view> spellings) -> std::optional<size_t> {
    const auto found = std::ranges::find_first_of(names, spellings);
    return found == names.end() ? std::nullopt : std::optional<size_t>(found - names.begin());
  };
  const auto x = find({"x", "e", "east", "easting"}), y = find({"y", "n", "north", "northing"});
  const auto z = find({"z", "h", "height", "elevation", "elev"});
  if (!x || !y || !z) return std::nullopt;
  PointColumns columns{.position{*x, *y, *z}, .intensity = find({"i", "intensity", "reflectance", "scalar_intensity"})};
  const auto red = find({"r", "red", "rf"}), green = find({"g", "green", "gf"}), blue = find({"b", "blue", "bf"});
  if (red && green && blue) columns.color = {*red, *green, *blue};
  return columns;
}

PointColumns columnsByValues(Rows rows) {
  const size_t count = rows[0].size(), first = count > 3 && isLabelColumn(rows, 0) ? 1 : 0;
  PointColumns columns{.position{first, first + 1, first + 2}};
  // Red, green and blue go together more closely than any of them does with an intensity.
  double least = INFINITY;
  std::vector<bool> taken(count);
  for (size_t column = first + 3; column + 3 <= count; ++column) {
    if (isNormalAt(rows, column)) {
      std::fill_n(taken.begin() + static_cast<ptrdiff_t>(column), 3, true);
      column += 2;
    } else if (const std::optional<double> spread = colorfulness(rows, column);
               spread && *spread < least && !isNormalAt(rows, column + 1) && !isNormalAt(rows, column + 2)) {
      least = *spread;
      columns.color = {column, column + 1, column + 2};
    }
  }
  if (columns.color) {
    for (const size_t column : *columns.color) taken[column] = true;
  }
  const size_t free = std::find(taken.begin() + static_cast<ptrdiff_t>(first + 3), taken.end(), false) - taken.begin();
  if (free < count) columns.intensity = free;
  return columns;
}

}  // namespace scancast::importing
