// XYZ and PTS: a point on each line. Chemists' XYZ, with an atom on each line, has the same extension.

#include <algorithm>
#include <cmath>
#include <gemmi/elem.hpp>

#include "core/import/cloud.hpp"
#include "core/import/files/text.hpp"
#include "core/import/formats/molecule.hpp"
#include "core/import/formats/readers.hpp"
#include "core/import/scans/point_table.hpp"

namespace scancast::importing {
namespace {

/// A count, a line of remark, and then an element and a position on each line. Only the first frame is read.
bool readAtomList(std::string_view text, Context& context) {
  LineReader lines(text);
  const std::optional<int64_t> count = lines.next() ? parseInteger(lines.word()) : std::nullopt;
  if (!count || *count <= 0 || lines.hasWord()) return false;
  const size_t remark = lines.lineNumber() + 1;
  if (!lines.next() || (lines.lineNumber() == remark && !lines.next())) return false;
  const auto elementOf = [](std::string_view word) { return gemmi::Element(std::string(word)); };
  if (lines.peek().size() > 2 || elementOf(lines.peek()) == gemmi::El::X) return false;
  Molecule molecule(context);
  for (int64_t number = 1; number <= *count; ++number) {
    if (number > 1 && !lines.next()) fail("it is cut off: it has {} of {} atoms", number - 1, *count);
    const gemmi::Element element = elementOf(lines.word());
    molecule.add({"", element.name(), std::to_string(number), element.name(), element.vdw_r(), 0, lines.point()});
  }
  return true;
}

class PointTableReader {
 public:
  PointTableReader(FileBytes text, Context& context)
      : text_(std::move(text)), context_(context), lines_(text_.view(), context.progress), cloud_(context) {}

  void read() {
    while (lines_.next()) {
      readLine(lines_.rest());
      text_.readUpTo(lines_.following().data());
    }
    if (width_ == 0) fail("it has no line with three numbers, so it is not a list of points");
    if (!sample_.empty()) addSample();
    if (rows_ < declared_) fail("it is cut off: it has {} of {} points", rows_, declared_);
    context_.addObject("", cloud_.finish());
  }

 private:
  static constexpr size_t kSampleRows = 2000, kMostHeaderLines = 100;

  void readLine(std::string_view line) {
    if (width_ == 0) atCommas_ = commasSeparate(line);
    splitFields(line, atCommas_, fields_);
    if (fields_.empty()) return;
    row_.clear();
    for (const std::string_view field : fields_) row_.push_back(parseNumber(field).value_or(NAN));
    if (isCount()) {
      declared_ += static_cast<uint64_t>(row_[0]);
    } else if (width_ > 0) {
      addRow(line);
    } else if (std::ranges::count_if(row_, [](double value) { return !std::isnan(value); }) >=
               std::max<ptrdiff_t>(3, (std::ssize(row_) + 1) / 2)) {
      width_ = row_.size();
      addRow(line);
    } else {
      if (const std::optional<PointColumns> named = columnsByName(fields_)) columns_ = named;
      if (lines_.lineNumber() > kMostHeaderLines)
        lines_.reject("there is still no point, so it is not a list of points");
    }
  }

  /// PTS says how many points each scan has, on a line before it.
  bool isCount() const {
    return fields_.size() == 1 && parseInteger(fields_[0]).value_or(-1) >= 0 &&
           (width_ == 0 || (declared_ > 0 && rows_ >= declared_));
  }

  void addRow(std::string_view line) {
    if (line.starts_with("//")) return;
    if (std::ranges::all_of(row_, [](double value) { return std::isnan(value); }) && columnsByName(fields_)) return;
    if (row_.size() < width_ && trimmed(lines_.following()).empty() && lines_.following().data()[-1] > ' ')
      lines_.reject("the file is cut off within a point");
    if (row_.size() < 3) lines_.reject(excerpt(line) + " is not a point");
    ++rows_;
    const size_t present = row_.size();
    row_.resize(width_, 0);
    // A first column may be a label. Until the columns are known, it is let through.
    const PointColumns expected = columns_.value_or(PointColumns{.position{1, 2, width_ == 3 ? size_t{0} : size_t{2}}});
    for (const size_t column : expected.position) {
      if (column >= std::min(present, width_)) lines_.reject("a coordinate is missing");
      if (std::isnan(row_[column]) && !parseNumber(fields_[column]))
        lines_.reject(excerpt(fields_[column]) + " is not a number");
    }
    if (columns_) return addPoint(*columns_, row_);
    sample_.push_back(row_);
    if (sample_.size() == kSampleRows) addSample();
  }

  void addSample() {
    columns_ = columnsByValues(sample_);
    for (const std::vector<double>& row : std::exchange(sample_, {})) addPoint(*columns_, row);
  }

  void addPoint(const PointColumns& columns, const std::vector<double>& row) {
    const auto at = [&](size_t column) { return column < row.size() ? row[column] : 0; };
    const auto triple = [&](const std::array<size_t, 3>& three) {
      return dvec3(at(three[0]), at(three[1]), at(three[2]));
    };
    cloud_.add(triple(columns.position), columns.color ? triple(*columns.color) : dvec3(0),
               columns.intensity ? static_cast<float>(at(*columns.intensity)) : 0);
  }

  FileBytes text_;
  Context& context_;
  LineReader lines_;
  CloudBuilder cloud_;
  bool atCommas_ = false;
  size_t width_ = 0;  ///< The fields of the first point. 0 before it.
  uint64_t rows_ = 0, declared_ = 0;
  std::optional<PointColumns> columns_;
  std::vector<std::vector<double>> sample_;  ///< The first rows, while the columns are not known.
  std::vector<std::string_view> fields_;
  std::vector<double> row_;
};

}  // namespace

void readXyz(const FileBytes& file, Context& context) {
  FileBytes text = file.asText();
  if (!readAtomList(text.view(), context)) PointTableReader(std::move(text), context).read();
}

}  // namespace scancast::importing
