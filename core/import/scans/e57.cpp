// The scans of an E57 file, each at its pose, as one cloud.

#include <glm/gtc/quaternion.hpp>

#include "core/import/cloud.hpp"
#include "core/import/files/text.hpp"
#include "core/import/formats/readers.hpp"
#include "core/import/properties.hpp"
#include "core/import/scans/e57_file.hpp"

namespace scancast::importing {
namespace {

enum E57Field : uint8_t { Cartesian = 0, Spherical = 3, Color = 6, Intensity = 9, BadCartesian, BadSpherical };
constexpr std::array<std::string_view, 12> kE57Fields{
    "cartesianX", "cartesianY", "cartesianZ", "sphericalRange", "sphericalAzimuth",      "sphericalElevation",
    "colorRed",   "colorGreen", "colorBlue",  "intensity",      "cartesianInvalidState", "sphericalInvalidState"};

/// An element with no text is 0.
double e57Number(const pugi::xml_node& node, double absent = 0) {
  if (!node) return absent;
  return node.text().as_double() * node.attribute("scale").as_double(1) + node.attribute("offset").as_double();
}

dmat4 poseOf(const pugi::xml_node& scan) {
  const pugi::xml_node turn = scan.child("pose").child("rotation"), move = scan.child("pose").child("translation");
  dmat4 pose = glm::mat4_cast(glm::normalize(glm::dquat(e57Number(turn.child("w"), 1), e57Number(turn.child("x")),
                                                        e57Number(turn.child("y")), e57Number(turn.child("z")))));
  pose[3] = dvec4(e57Number(move.child("x")), e57Number(move.child("y")), e57Number(move.child("z")), 1);
  return pose;
}

/// Brings a field to 0 to 1, by the scan's limits or else the field's own, so that scans of different ranges agree.
class E57Range {
 public:
  E57Range(const pugi::xml_node& limits, const pugi::xml_node& field) {
    const std::string name = field.name();
    const double scale = field.attribute("scale").as_double(1);
    low_ = e57Number(limits.child((name + "Minimum").c_str()), field.attribute("minimum").as_double() * scale);
    const double high =
        e57Number(limits.child((name + "Maximum").c_str()), field.attribute("maximum").as_double() * scale);
    if (high > low_ && high - low_ < 1e10) {
      size_ = high - low_;
    } else {
      low_ = 0;
    }
  }
  float operator()(double value) const { return static_cast<float>((value - low_) / size_); }

 private:
  double low_, size_ = 1;
};

dvec3 e57Position(std::span<const double> values, bool cartesian) {
  if (cartesian) return {values[Cartesian], values[Cartesian + 1], values[Cartesian + 2]};
  const double azimuth = values[Spherical + 1], elevation = values[Spherical + 2], level = std::cos(elevation);
  return values[Spherical] * dvec3(level * std::cos(azimuth), level * std::sin(azimuth), std::sin(elevation));
}

}  // namespace

void readE57(const FileBytes& file, Context& context) {
  E57File source(file);
  const auto scans = source.root().child("data3D").children("vectorChild");
  uint64_t total = 0, done = 0;
  for (const pugi::xml_node& scan : scans)
    total += std::min<uint64_t>(scan.child("points").attribute("recordCount").as_ullong(), kMaxPoints + 1);
  requireAtMost(total, kMaxPoints, "points");

  const bool anyColored = !source.root().select_node("data3D/*/points/prototype/colorRed").node().empty();
  CloudBuilder cloud(context);
  Json names = Json::array();
  for (const pugi::xml_node& scan : scans) {
    const pugi::xml_node fields = scan.child("points").child("prototype");
    const bool cartesian = !fields.child("cartesianX").empty();
    if (!cartesian && !fields.child("sphericalRange")) fail("a scan has no coordinates");
    const dmat4 pose = poseOf(scan);
    const E57Range color(scan.child("colorLimits"), fields.child("colorRed"));
    const E57Range intensity(scan.child("intensityLimits"), fields.child("intensity"));
    const bool colored = !fields.child("colorRed").empty();
    source.forEachRecord(scan.child("points"), kE57Fields, [&](std::span<const double> values) {
      if (++done % 65536 == 0) context.progress(static_cast<double>(done) / static_cast<double>(total));
      if (values[cartesian ? BadCartesian : BadSpherical] != 0) return;
      const float level = intensity(values[Intensity]);
      // In a file that has both kinds, a scan without colours shows its intensity.
      const vec3 plain(anyColored ? level : 0);
      cloud.add(transformPoint(pose, e57Position(values, cartesian)),
                colored ? vec3(color(values[Color]), color(values[Color + 1]), color(values[Color + 2])) : plain,
                level);
    });
    if (scan.child("name").text()) names.push_back(printable(scan.child("name").text().get()));
  }
  context.model.unit = 1;
  context.addObject("", cloud.finish());
  context.model.objects.back().properties =
      propertiesText({{"Scans", std::distance(scans.begin(), scans.end())}, {"Names", names}}, "E57");
}

}  // namespace scancast::importing
