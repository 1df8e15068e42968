#include "protocol/view_fields.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <nlohmann/json.hpp>

#include "core/error.hpp"
#include "protocol/fields.hpp"

namespace scancast {
namespace {

using nlohmann::json;

/// One field. The words of an enumeration stand in `help.values`, in the enumeration's order, with "|" between.
struct ViewField {
  ViewFieldHelp help;
  void (*read)(const json& value, const ViewFieldHelp& help, View& view);
  json (*write)(const View& view, const ViewFieldHelp& help);
  void (*copy)(const View& from, View& to);
};

std::vector<std::string_view> splitAt(std::string_view text, char separator) {
  std::vector<std::string_view> pieces;
  for (size_t end = 0; (end = text.find(separator)) != std::string_view::npos; text.remove_prefix(end + 1)) {
    pieces.push_back(text.substr(0, end));
  }
  pieces.push_back(text);
  return pieces;
}

// A codec reads and writes one kind of value.

template <dvec3 (*Read)(const json&, std::string_view)>
struct VectorCodec {
  static dvec3 read(const json& value, const ViewFieldHelp& help) { return Read(value, help.name); }
  static json write(const dvec3& value, const ViewFieldHelp&) { return pointJson(value); }
};

struct PlainCodec {
  static json write(auto value, const ViewFieldHelp&) { return value; }
};

template <int Most>
struct CountCodec : PlainCodec {
  static int read(const json& value, const ViewFieldHelp& help) { return readInteger(value, help.name, 1, Most); }
};

struct AngleCodec : PlainCodec {
  static double read(const json& value, const ViewFieldHelp& help) { return readNumber(value, help.name, 0.001, 179); }
};

struct HeightCodec : PlainCodec {
  static double read(const json& value, const ViewFieldHelp& help) {
    return value == 0 ? 0 : readNumber(value, help.name, 1 / kLargestCoordinate);
  }
};

struct ExposureCodec : PlainCodec {
  static double read(const json& value, const ViewFieldHelp& help) {
    return value == "auto" ? 0 : readNumber(value, help.name, -8, 8);
  }
};

struct PointSizeCodec : PlainCodec {
  static double read(const json& value, const ViewFieldHelp& help) {
    return value == "auto" ? 1 : readNumber(value, help.name, 0.25, 4);
  }
};

struct IdsCodec {
  static IdList read(const json& value, const ViewFieldHelp& help) {
    if (value.is_null()) return {};
    const auto isId = [](const json& id) { return id.is_string() && !id.get_ref<const std::string&>().empty(); };
    if (!value.is_array() || !std::all_of(value.begin(), value.end(), isId)) refuseField(help.name, "a list of ids");
    auto ids = value.get<std::vector<std::string>>();
    size_t bytes = 0;
    for (const std::string& id : ids) bytes += id.size();
    if (ids.size() > kMostViewIds || bytes > kMostViewIdBytes) {
      refuseField(help.name, fmt::format("at most {} ids of {} KiB in all", kMostViewIds, kMostViewIdBytes >> 10));
    }
    return IdList(std::move(ids));
  }
  static json write(const IdList& list, const ViewFieldHelp&) { return list.ids(); }
};

struct SwitchCodec : PlainCodec {
  static bool read(const json& value, const ViewFieldHelp& help) {
    if (!value.is_boolean()) refuseField(help.name, "true or false");
    return value.get<bool>();
  }
};

struct ColorCodec {
  static uint32_t read(const json& value, const ViewFieldHelp& help) { return readColor(value, help.name); }
  static json write(uint32_t value, const ViewFieldHelp&) { return colorText(value); }
};

template <class Enumeration>
struct WordCodec {
  static Enumeration read(const json& value, const ViewFieldHelp& help) {
    const auto words = splitAt(help.values, '|');
    const auto found = std::find(words.begin(), words.end(), value.is_string() ? value.get<std::string>() : "");
    if (found == words.end()) refuseField(help.name, "one of " + std::string(help.values));
    return static_cast<Enumeration>(found - words.begin());
  }
  static json write(Enumeration value, const ViewFieldHelp& help) {
    return splitAt(help.values, '|')[static_cast<size_t>(value)];
  }
};

struct PlaneCodec {
  static std::optional<dvec4> read(const json& value, const ViewFieldHelp& help) {
    if (value.is_null() || value == "none") return std::nullopt;
    if (!value.is_array() || value.size() != 4) refuseField(help.name, "four numbers or null");
    return dvec4(readDirection({value[0], value[1], value[2]}, help.name), readNumber(value[3], help.name));
  }
  static json write(const std::optional<dvec4>& plane, const ViewFieldHelp&) {
    return plane ? json{plane->x, plane->y, plane->z, plane->w} : json();
  }
};

template <class Codec>
struct OrAuto {
  static auto read(const json& value, const ViewFieldHelp& help) {
    try {
      return value == "auto" ? std::nullopt : std::optional(Codec::read(value, help));
    } catch (const Error& error) {
      throw Error(error.code(), std::string(error.what()) + ", or auto");
    }
  }
  static json write(const auto& value, const ViewFieldHelp& help) {
    return value ? Codec::write(*value, help) : "auto";
  }
};

template <auto Member>
auto& memberOf(auto& view) {
  if constexpr (requires { view.pose.*Member; }) {
    return view.pose.*Member;
  } else {
    return view.*Member;
  }
}

template <auto Member, class Codec>
constexpr ViewField field(std::string_view name, std::string_view values, std::string_view meaning) {
  return {{name, values, meaning},
          [](const json& value, const ViewFieldHelp& help, View& view) {
            memberOf<Member>(view) = Codec::read(value, help);
          },
          [](const View& view, const ViewFieldHelp& help) { return Codec::write(memberOf<Member>(view), help); },
          [](const View& from, View& to) { memberOf<Member>(to) = memberOf<Member>(from); }};
}

constexpr size_t kUpField = 2, kPoseFields = 5;
constexpr std::array kViewFields{
    field<&Pose::eye, VectorCodec<readPoint>>("eye", "X,Y,Z", "Where the camera stands, in the model's coordinates"),
    field<&Pose::target, VectorCodec<readPoint>>("target", "X,Y,Z", "The point that it looks at"),
    field<&Pose::up, VectorCodec<readDirection>>("up", "X,Y,Z", "The direction that is up in the picture"),
    field<&Pose::fov, AngleCodec>("fov", "DEGREES", "The vertical field of view"),
    field<&Pose::ortho, HeightCodec>("ortho", "HEIGHT", "The height of an orthographic view; 0 is perspective"),
    field<&View::width, CountCodec<kLargestViewSide>>("width", "PIXELS", "The picture's width"),
    field<&View::height, CountCodec<kLargestViewSide>>("height", "PIXELS", "The picture's height"),
    field<&View::style, WordCodec<Style>>("style", "shaded|unlit|hidden-line|edges|x-ray", "How surfaces are drawn"),
    field<&View::engine, WordCodec<EngineKind>>(
        "engine", "auto|sbuffer|zbuffer|raycast|scan|triangles|depthsort|bsp|bsp-back|stack|cross|cp3",
        "The hidden-surface algorithm"),
    field<&View::quality, OrAuto<CountCodec<100>>>("quality", "1-100|auto", "JPEG quality"),
    field<&View::samples, OrAuto<CountCodec<4>>>("samples", "1-4|auto", "N for N x N samples a pixel"),
    field<&View::antialiasing, WordCodec<Antialiasing>>("antialiasing", "auto|supersample|a-buffer",
                                                        "How edges are smoothed"),
    field<&View::shadows, OrAuto<SwitchCodec>>("shadows", "true|false|auto", "Whether the sun casts shadows"),
    field<&View::shadowMethod, WordCodec<ShadowMethod>>("shadow_method", "auto|light-buffer|polygons",
                                                        "How shadows are found"),
    field<&View::background, OrAuto<ColorCodec>>("background", "RRGGBB|auto", "The colour behind the model"),
    field<&View::sun, OrAuto<VectorCodec<readDirection>>>("sun", "X,Y,Z|auto", "The direction towards the sun"),
    field<&View::section, PlaneCodec>("section", "A,B,C,D", "Cuts away all where Ax + By + Cz + D > 0"),
    field<&View::caps, WordCodec<Caps>>("caps", "color|hatched|none", "How a section closes the solids that it cuts"),
    field<&View::hide, IdsCodec>("hide", "ID,...", "Objects or groups to leave out"),
    field<&View::isolate, IdsCodec>("isolate", "ID,...", "The only objects or groups to show"),
    field<&View::ghost, SwitchCodec>("ghost", "true|false", "Whether what those two leave out is drawn faintly"),
    field<&View::exposure, ExposureCodec>("exposure", "STOPS", "Brightens or darkens the picture, from -8 to 8"),
    field<&View::pointSize, PointSizeCodec>("point_size", "FACTOR", "Scales the points of a scan, from 0.25 to 4"),
    field<&View::pointColor, WordCodec<PointColor>>("point_color", "auto|rgb|intensity|height",
                                                    "What colours the points of a scan"),
};

/// A number if the text is one, else the text.
json scalarOf(std::string_view text) {
  while (text.starts_with(' ') || text.starts_with('+')) text.remove_prefix(1);
  while (text.ends_with(' ')) text.remove_suffix(1);
  double number = 0;
  const auto [end, error] = std::from_chars(text.begin(), text.end(), number);
  if (error == std::errc() && end == text.end()) return number;
  if (text == "true" || text == "false") return text == "true";
  return text == "null" ? json() : json(text);
}

json valueOf(std::string_view text) {
  const auto pieces = splitAt(text, ',');
  if (pieces.size() == 1) return scalarOf(text);
  json list = json::array();
  for (const std::string_view piece : pieces) list.push_back(scalarOf(piece));
  return list;
}

bool looksAlongUp(const Pose& pose) {
  return glm::length(glm::cross(glm::normalize(pose.target - pose.eye), glm::normalize(pose.up))) < 1e-9;
}

json fieldsJson(const View& view, size_t count) {
  json object;
  for (const ViewField& each : std::span(kViewFields).first(count))
    object[each.help.name] = each.write(view, each.help);
  return object;
}

}  // namespace

ViewChange ViewChange::fromJson(const json& object) {
  ViewChange change;
  for (size_t index = 0; index < kViewFields.size(); ++index) {
    const ViewField& each = kViewFields[index];
    const auto found = object.find(each.help.name);
    if (found == object.end()) continue;
    try {
      each.read(*found, each.help, change.values_);
    } catch (const Error& error) {
      throw Error("bad_view", error.what());
    }
    change.given_ |= 1U << index;
  }
  return change;
}

ViewChange ViewChange::fromText(const TextFields& fields) {
  json object = json::object();
  for (auto [name, text] : fields) {
    std::replace(name.begin(), name.end(), '-', '_');
    if (name == "hide" || name == "isolate") {
      object[name] = text.empty() ? json::array() : json(splitAt(text, ','));
      continue;
    }
    for (char& letter : text) letter = static_cast<char>(std::tolower(static_cast<unsigned char>(letter)));
    if (name == "size") {
      const auto sides = splitAt(text, 'x');
      if (sides.size() != 2) throw Error("bad_view", "size must be WIDTHxHEIGHT, such as 1280x720");
      object["width"] = scalarOf(sides[0]);
      object["height"] = scalarOf(sides[1]);
    } else {
      object[name] = name == "background" ? json(text) : valueOf(text);
    }
  }
  return fromJson(object);
}

View ViewChange::appliedTo(View view) const {
  for (size_t index = 0; index < kViewFields.size(); ++index) {
    if (given_ >> index & 1) kViewFields[index].copy(values_, view);
  }
  Pose& pose = view.pose;
  if (glm::distance(pose.eye, pose.target) < 1e-30) throw Error("bad_view", "eye and target must differ");
  if (looksAlongUp(pose)) {
    if (given_ >> kUpField & 1) throw Error("bad_view", "up must not lie along the line from eye to target");
    // As on a plan: north is up.
    pose.up = std::abs(pose.up.z) > std::abs(pose.up.y) ? dvec3(0, 1, 0) : dvec3(0, 0, -1);
  }
  return view;
}

std::vector<ViewFieldHelp> viewFieldHelp() {
  std::vector<ViewFieldHelp> list;
  list.reserve(kViewFields.size());
  for (const ViewField& each : kViewFields) list.push_back(each.help);
  return list;
}

json poseJson(const Pose& pose) {
  return fieldsJson(View{.pose = pose}, kPoseFields);
}

json viewJson(const View& view) {
  return fieldsJson(view, kViewFields.size());
}

}  // namespace scancast
