// CityJSON 1.0 to 2.0, and its text sequences of features.

#include <glm/matrix.hpp>

#include "core/import/files/json.hpp"
#include "core/import/files/text.hpp"
#include "core/import/formats/readers.hpp"
#include "core/import/materials.hpp"

namespace scancast::importing {
namespace {

/// By the type of a surface, or else of its object.
std::optional<uint32_t> cityColor(const std::string& type) {
  static const std::map<std::string, uint32_t> kColors{{"RoofSurface", 0xB9553F},
                                                       {"WallSurface", 0xE6DFD0},
                                                       {"GroundSurface", 0x77736C},
                                                       {"ClosureSurface", 0xC5CCD2},
                                                       {"OuterCeilingSurface", 0xCFC8BA},
                                                       {"OuterFloorSurface", 0xA8A195},
                                                       {"Window", 0x6FA5C9},
                                                       {"Door", 0x7A5233},
                                                       {"InteriorWallSurface", 0xF0EBE0},
                                                       {"CeilingSurface", 0xF5F3EE},
                                                       {"FloorSurface", 0xB89B72},
                                                       {"WaterSurface", 0x4C8FC4},
                                                       {"WaterGroundSurface", 0x6B6650},
                                                       {"WaterClosureSurface", 0x7FB0D6},
                                                       {"TrafficArea", 0x66686C},
                                                       {"AuxiliaryTrafficArea", 0x8FA070},
                                                       {"TransportationMarking", 0xF2F2F2},
                                                       {"WaterBody", 0x4C8FC4},
                                                       {"Waterway", 0x4C8FC4},
                                                       {"PlantCover", 0x6E9E4F},
                                                       {"SolitaryVegetationObject", 0x4A7F3A},
                                                       {"LandUse", 0xC9C58F},
                                                       {"TINRelief", 0xA9B382},
                                                       {"Road", 0x66686C},
                                                       {"Railway", 0x574D47},
                                                       {"TransportSquare", 0x94928C},
                                                       {"Bridge", 0xA59E94},
                                                       {"BridgePart", 0xA59E94},
                                                       {"Tunnel", 0x7D7872},
                                                       {"TunnelPart", 0x7D7872},
                                                       {"CityFurniture", 0x5C6F7B}};
  const auto known = kColors.find(type);
  return known == kColors.end() ? std::nullopt : std::optional(known->second);
}

double levelOfDetail(const Json& geometry) {
  const Json& level = member(geometry, "lod");
  return level.is_number()   ? level.get<double>()
         : level.is_string() ? parseNumber(level.get<std::string>()).value_or(0)
                             : 0;
}

std::vector<dvec3> cityVertices(const Json& list, const Json& transform) {
  const dvec3 scale = vectorOf(transform, "scale", dvec3(1)), offset = vectorOf(transform, "translate", dvec3(0));
  std::vector<dvec3> vertices;
  for (const Json& vertex : list) {
    if (vertex.size() != 3)
      fail("vertex {} has {} numbers, not 3; are there decimal commas?", vertices.size(), vertex.size());
    vertices.push_back(
        dvec3(vertex.at(0).get<double>(), vertex.at(1).get<double>(), vertex.at(2).get<double>()) * scale + offset);
  }
  return vertices;
}

const dvec3& cityVertex(std::span<const dvec3> vertices, const Json& index) {
  const uint64_t place = natural(index);
  if (place >= vertices.size()) fail("index {} is out of range: there are {} vertices", place, vertices.size());
  return vertices[place];
}

/// The faces of one geometry, in a mesh for each colour.
class CityGeometry {
 public:
  CityGeometry(const Json& geometry, std::span<const dvec3> vertices, uint32_t plainColor)
      : vertices_(vertices), surfaces_(member(member(geometry, "semantics"), "surfaces")), plainColor_(plainColor) {
    // How many arrays lie around an index.
    static const std::map<std::string, int> kDepths{
        {"MultiPoint", 1}, {"MultiLineString", 2}, {"MultiSurface", 3},  {"CompositeSurface", 3},
        {"Solid", 4},      {"MultiSolid", 5},      {"CompositeSolid", 5}};
    const auto depth = kDepths.find(geometry.value("type", ""));
    if (depth == kDepths.end()) fail("{} is not a type of geometry", excerpt(geometry.value("type", "")));
    const Json& boundaries = member(geometry, "boundaries");
    if (depth->second == 1) wires.points = addRing(boundaries, meshes[plainColor]);
    if (depth->second == 2) {
      for (const Json& line : boundaries) wires.addStrip(addRing(line, meshes[plainColor]));
    }
    if (depth->second > 2) descend(boundaries, member(member(geometry, "semantics"), "values"), depth->second);
  }

  std::map<uint32_t, MeshData> meshes;
  Wires wires;

 private:
  /// `meanings` is nested like `boundaries`, down to the surfaces, and may be null at any level.
  void descend(const Json& boundaries, const Json& meanings, int depth) {
    if (depth == 2) return addSurface(boundaries, meanings);
    for (size_t index = 0; index < boundaries.size(); ++index) {
      descend(boundaries.at(index), meanings.is_array() && index < meanings.size() ? meanings[index] : none_,
              depth - 1);
    }
  }

  void addSurface(const Json& rings, const Json& meaning) {
    if (rings.empty() || rings.at(0).size() < 3) return;
    const std::string type =
        meaning.is_number() ? entryOf(surfaces_, meaning, "semantic surfaces").value("type", "") : "";
    MeshData& mesh = meshes[cityColor(type).value_or(plainColor_)];
    mesh.addFace(addRing(rings[0], mesh));
    for (size_t hole = 1; hole < rings.size(); ++hole) {
      if (rings[hole].size() >= 3) mesh.addHole(addRing(rings[hole], mesh));
    }
  }

  std::vector<uint32_t> addRing(const Json& ring, MeshData& mesh) const {
    std::vector<uint32_t> indices;
    for (const Json& index : ring) {
      indices.push_back(mesh.positions.size());
      mesh.positions.push_back(cityVertex(vertices_, index));
    }
    return indices;
  }

  std::span<const dvec3> vertices_;
  const Json &surfaces_, none_;
  uint32_t plainColor_;
};

class CityReader {
 public:
  CityReader(const Json& root, Context& context)
      : context_(context),
        root_(root),
        templates_(member(member(root, "geometry-templates"), "templates")),
        templateVertices_(
            cityVertices(member(member(root, "geometry-templates"), "vertices-templates"), Json::object())) {}

  /// Reads the whole file's objects, or those of a feature.
  void readObjects(const Json& holder) {
    const std::vector<dvec3> vertices = cityVertices(member(holder, "vertices"), member(root_, "transform"));
    const Json& objects = member(holder, "CityObjects");
    for (auto entry = objects.begin(); entry != objects.end(); ++entry) {
      context_.model.objects.push_back({entry.key()});
      readObject(*entry, vertices, context_.model.objects.back());
    }
  }

 private:
  const Json& shapeOf(const Json& geometry) const {
    return geometry.contains("template") ? entryOf(templates_, geometry["template"], "templates") : geometry;
  }

  /// An object may have several levels of detail, in the same place. Only the finest is shown.
  void readObject(const Json& source, std::span<const dvec3> vertices, ObjectData& object) {
    const uint32_t color = cityColor(source.value("type", "")).value_or(0xD9D2C4);
    double finest = 0;
    for (const Json& geometry : member(source, "geometry")) finest = std::max(finest, levelOfDetail(shapeOf(geometry)));
    for (const Json& geometry : member(source, "geometry")) {
      if (levelOfDetail(shapeOf(geometry)) < finest) continue;
      for (const PartData& part :
           geometry.contains("template") ? instance(geometry, vertices, color) : parts(geometry, vertices, color)) {
        context_.addPart(object, part);
      }
    }
  }

  std::vector<PartData> instance(const Json& geometry, std::span<const dvec3> vertices, uint32_t color) {
    const auto [known, isNew] = templateParts_.try_emplace({natural(geometry["template"]), color});
    if (isNew) known->second = parts(shapeOf(geometry), templateVertices_, color);
    const dmat4 transform = translation(cityVertex(vertices, geometry.at("boundaries").at(0))) *
                            glm::transpose(matrixOf(geometry.at("transformationMatrix")));
    std::vector<PartData> placed = known->second;
    for (PartData& part : placed) part.transform = transform;
    return placed;
  }

  std::vector<PartData> parts(const Json& source, std::span<const dvec3> vertices, uint32_t plainColor) {
    CityGeometry geometry(source, vertices, plainColor);
    std::vector<PartData> result;
    for (auto& [color, mesh] : geometry.meshes) {
      const auto [material, isNew] = materials_.try_emplace(color);
      if (isNew) material->second = context_.addMaterial(coloredMaterial(color));
      result.push_back({context_.addMesh(std::move(mesh), geometry.wires), material->second});
    }
    return result;
  }

  Context& context_;
  const Json &root_, &templates_;
  std::vector<dvec3> templateVertices_;
  std::map<std::pair<uint64_t, uint32_t>, std::vector<PartData>> templateParts_;  ///< By template and colour.
  std::map<uint32_t, uint32_t> materials_;                                        ///< By colour.
};

/// The first line of a text sequence, or all of an ordinary file.
std::string_view cityHead(std::string_view text) {
  const size_t feature = text.find("\"CityJSONFeature\"");
  return feature == std::string_view::npos ? text : text.substr(0, text.find_first_of("\r\n"));
}

}  // namespace

void readCityJson(std::string bytes, Context& context) {
  const std::string decoded = decodeText(std::move(bytes));
  const std::string_view text = trimmed(decoded), head = cityHead(text);
  try {
    const Json root = parseJson(head);
    if (member(root, "type") != "CityJSON") fail("it is JSON, but not CityJSON");
    const std::string version = root.value("version", "");
    if (!version.starts_with("1.") && !version.starts_with("2."))
      fail("CityJSON version {} is not supported, only 1.0 to 2.0", excerpt(version));
    CityReader reader(root, context);
    reader.readObjects(root);
    for (LineReader features(text.substr(head.size()), context.progress); features.next();) {
      try {
        reader.readObjects(parseJson(features.rest()));
      } catch (const Error& error) {
        fail("the feature in line {}: {}", features.lineNumber(), error.what());
      }
    }
  } catch (const Json::exception& error) {
    fail("it is not valid CityJSON: {}", causeOf(error));
  }
}

}  // namespace scancast::importing
