// The formats that a converter reads, and what is checked before it is started.

#include <algorithm>

#include "core/import/converters/converted_model.hpp"
#include "core/import/files/text.hpp"
#include "core/import/formats/readers.hpp"

namespace scancast::importing {
namespace {

constexpr size_t kNowhere = std::string_view::npos;

/// Checks the text of ISO 10303-21, which IFC and STEP share, for what their libraries would misread in silence.
void checkExchangeFile(std::string_view text, std::string_view format) {
  if (text.find("ISO-10303-21") == kNowhere) fail("it is not {} file", format);
  if (text.rfind("END-ISO-10303-21") == kNowhere) fail("it is cut off: END-ISO-10303-21 is missing");
  constexpr std::string_view kPoint = "IFCCARTESIANPOINT(";
  for (size_t place = text.find(kPoint); place != kNowhere; place = text.find(kPoint, place + 1)) {
    const std::string_view point = text.substr(place, text.find(')', place) - place);
    if (std::ranges::count(point, ',') > 2)
      fail("line {}: a point has more than three numbers; are there decimal commas?", lineAt(text, place));
  }
}

bool hasIfcSchema(std::string_view text) {
  const size_t schema = text.find('\'', text.find("FILE_SCHEMA"));
  return schema != kNowhere && lowerCase(text.substr(schema + 1, 3)) == "ifc";
}

/// IFC is often saved as .stp, so the schema chooses the converter.
void readExchangeFile(std::string bytes, std::string_view format, Context& context) {
  const FileBytes text(decodeText(std::move(bytes)));
  checkExchangeFile(text.view(), format);
  const bool isIfc = hasIfcSchema(text.view());
  readConverted(isIfc ? Converter{"IFC", "ifc.js"} : Converter{"STEP", "scancast-cad", "step"}, text, context);
}

}  // namespace

void readIfc(std::string bytes, Context& context) {
  readExchangeFile(std::move(bytes), "an IFC", context);
}

void readStep(std::string bytes, Context& context) {
  readExchangeFile(std::move(bytes), "a STEP", context);
}

void readIges(std::string bytes, Context& context) {
  readConverted({"IGES", "scancast-cad", "iges"}, decodeText(std::move(bytes)), context);
}

void readRhino(std::string bytes, Context& context) {
  if (!bytes.starts_with("3D Geometry File Format")) fail("it is not a Rhino file");
  readConverted({"Rhino", "rhino.js"}, std::move(bytes), context);
}

void readFbx(std::string bytes, Context& context) {
  readConverted({"FBX", "scancast-assimp", "fbx"}, std::move(bytes), context);
}

void readCollada(std::string bytes, Context& context) {
  readConverted({"Collada", "scancast-assimp", "dae"}, std::move(bytes), context);
}

void read3ds(std::string bytes, Context& context) {
  readConverted({"3DS", "scancast-assimp", "3ds"}, std::move(bytes), context);
}

}  // namespace scancast::importing
