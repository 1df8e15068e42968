// PLY's syntax. ply.cpp has the meaning.
#pragma once

#include <bit>
#include <vector>

#include "core/import/files/file_bytes.hpp"
#include "core/import/files/line_reader.hpp"

namespace scancast::importing {

enum class PlyType : uint8_t { Int8, UInt8, Int16, UInt16, Int32, UInt32, Float32, Float64 };

struct PlyProperty {
  std::string name;
  PlyType type;
  std::optional<PlyType> countType;  ///< Set for a list.
};

struct PlyElement {
  std::string name;
  uint64_t count;
  std::vector<PlyProperty> properties;
};

/// The header of a PLY file, and its numbers one after another, ASCII or binary.
class PlySource {
 public:
  PlySource(const FileBytes& file, const ReportShare& progress);

  std::vector<PlyElement> elements;
  std::vector<std::string> textureFiles;

  /// Call before the numbers of each vertex, face or other record.
  void beginRecord();
  void endRecord();
  double number(PlyType type);
  bool atEndOfLine() { return !order_ && !lines_.hasWord(); }
  /// With the line, if the file has lines.
  [[noreturn]] void reject(std::string_view cause) const;

 private:
  void readHeaderLine(const std::string& keyword);
  PlyType readType();
  template <class Number>
  double take();

  FileBytes bytes_;
  LineReader lines_;
  std::optional<std::endian> order_;  ///< Empty for ASCII.
  std::string_view binary_;
  ReportShare progress_;
  uint64_t records_ = 0;
};

}  // namespace scancast::importing
