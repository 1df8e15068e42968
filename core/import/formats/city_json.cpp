// CityJSON 1.0 to 2.0, and its text sequences of features.

#include <glm/matrix.hpp>

#include "core/import/files/json.hpp"
#include "core/import/files/text.hpp"
#include "core/import/formats/city_appearance.hpp"
#include "core/import/formats/readers.hpp"
#include "core/import/properties.hpp"

namespace scancast::importing {
namespace {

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

/// The faces of one geometry, in a mesh for each material.
class CityGeometry {
 public:
  CityGeometry(const Json& geometry, std::span<const dvec3> vertices, CityAppearance& appearance, uint32_t plainColor)
      : vertices_(vertices),
        surfaces_(member(member(geometry, "semantics"), "surfaces")),
        appearance_(appearance),
        plainColor_(plainColor) {
    // How many arrays lie around an index.
    static const std::map<std::string, int> kDepths{
        {"MultiPoint", 1}, {"MultiLineString", 2}, {"MultiSurface", 3},  {"CompositeSurface", 3},
        {"Solid", 4},      {"MultiSolid", 5},      {"CompositeSolid", 5}};
    const auto depth = kDepths.find(geometry.value("type", ""));
    if (depth == kDepths.end()) fail("{} is not a type of geometry", excerpt(geometry.value("type", "")));
    const Json& boundaries = member(geometry, "boundaries");
    if (depth->second == 1) wires.points = addRing(boundaries, meshes[appearance.colored(plainColor)]);
    if (depth->second == 2) {
      for (const Json& line : boundaries) wires.addStrip(addRing(line, meshes[appearance.colored(plainColor)]));
    }
    if (depth->second <= 2) return;
    descend(boundaries,
            {&member(member(geometry, "semantics"), "values"), &appearance.indicesOf(geometry, "material"),
             &appearance.indicesOf(geometry, "texture")},
            depth->second);
  }

  std::map<uint32_t, MeshData> meshes;
  Wires wires;

 private:
  /// Each of these is nested like the boundaries, and may be null, or one index for all, at any level.
  struct Indices {
    const Json *meanings, *materials, *textures;
  };

  const Json* inner(const Json* outer, size_t index) const {
    return outer->is_number() ? outer : outer->is_array() && index < outer->size() ? &(*outer)[index] : &none_;
  }

  void descend(const Json& boundaries, const Indices& indices, int depth) {
    if (depth == 2) return addSurface(boundaries, indices);
    for (size_t index = 0; index < boundaries.size(); ++index) {
      descend(boundaries.at(index),
              {inner(indices.meanings, index), inner(indices.materials, index), inner(indices.textures, index)},
              depth - 1);
    }
  }

  uint32_t untextured(const Indices& indices) {
    if (indices.materials->is_number()) return appearance_.material(*indices.materials);
    const Json& meaning = *indices.meanings;
    const std::string type =
        meaning.is_number() ? entryOf(surfaces_, meaning, "semantic surfaces").value("type", "") : "";
    return appearance_.colored(cityColor(type).value_or(plainColor_));
  }

  /// For each ring, the textures have the index of a picture and then that of each corner's coordinates.
  void addSurface(const Json& rings, const Indices& indices) {
    if (rings.empty() || rings.at(0).size() < 3) return;
    const Json& picture = *inner(inner(indices.textures, 0), 0);
    const std::optional<uint32_t> textured = picture.is_number() ? appearance_.textured(picture) : std::nullopt;
    MeshData& mesh = meshes[textured ? *textured : untextured(indices)];
    for (size_t ring = 0; ring < rings.size(); ++ring) {
      if (rings[ring].size() < 3) continue;
      if (ring == 0) {
        mesh.addFace(addRing(rings[ring], mesh));
      } else {
        mesh.addHole(addRing(rings[ring], mesh));
      }
      for (size_t corner = 1; textured && corner <= rings[ring].size(); ++corner) {
        const Json& place = *inner(inner(indices.textures, ring), corner);
        mesh.uvs[0].push_back(place.is_number() ? appearance_.uv(place) : vec2(0));
      }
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
  CityAppearance& appearance_;
  uint32_t plainColor_;
};

class CityReader {
 public:
  CityReader(const Json& root, Context& context)
      : context_(context),
        root_(root),
        templates_(member(member(root, "geometry-templates"), "templates")),
        templateVertices_(
            cityVertices(member(member(root, "geometry-templates"), "vertices-templates"), Json::object())),
        appearance_(root, plainMaterials_, context) {}

  /// Reads the whole file's objects, or those of a feature.
  void readObjects(const Json& holder) {
    const std::vector<dvec3> vertices = cityVertices(member(holder, "vertices"), member(root_, "transform"));
    for (const dvec3& vertex : vertices) bounds.add(vertex);
    CityAppearance own(holder, plainMaterials_, context_);
    const Json& objects = member(holder, "CityObjects");
    containers_.clear();
    for (auto entry = objects.begin(); entry != objects.end(); ++entry) {
      auto object = identified<ObjectData>(entry.key(), *entry);
      readObject(*entry, vertices, &holder == &root_ ? appearance_ : own, object);
      if (object.parts.empty()) continue;
      object.container = containerAbove(*entry, objects, 0);
      object.former = context_.addFormerName(entry.key());
      // A building's attributes are mostly not repeated in its parts, which are what a user picks.
      if (object.properties.empty() && object.container != kNoIndex)
        object.properties = context_.model.containers[object.container].properties;
      context_.model.objects.push_back(std::move(object));
    }
  }

  Box bounds;

 private:
  template <class Thing>
  static Thing identified(const std::string& id, const Json& source) {
    const Json &attributes = member(source, "attributes"), &name = member(attributes, "name");
    Thing thing{name.is_string() && !name.get<std::string>().empty() ? name.get<std::string>() : id};
    thing.className = source.value("type", "");
    thing.sourceId = id;
    thing.properties = propertiesText(attributes, "Attributes");
    return thing;
  }

  uint32_t containerAbove(const Json& source, const Json& objects, uint64_t depth) {
    const Json& parents = member(source, "parents");
    if (!parents.is_array() || parents.empty() || !parents[0].is_string() || depth > kMaxNesting) return kNoIndex;
    const std::string id = parents[0];
    if (!objects.contains(id)) return kNoIndex;
    // In a cycle, an object finds that it has no container yet.
    if (const auto [known, isNew] = containers_.try_emplace(id, kNoIndex); !isNew) return known->second;
    auto container = identified<ContainerData>(id, objects[id]);
    container.parent = containerAbove(objects[id], objects, depth + 1);
    return containers_[id] = context_.addContainer(std::move(container));
  }

  const Json& shapeOf(const Json& geometry) const {
    return geometry.contains("template") ? entryOf(templates_, geometry["template"], "templates") : geometry;
  }

  /// An object may have several levels of detail, in the same place. Only the finest is shown.
  void readObject(const Json& source, std::span<const dvec3> vertices, CityAppearance& appearance, ObjectData& object) {
    const uint32_t color = cityColor(source.value("type", "")).value_or(0xD9D2C4);
    double finest = 0;
    for (const Json& geometry : member(source, "geometry")) finest = std::max(finest, levelOfDetail(shapeOf(geometry)));
    for (const Json& geometry : member(source, "geometry")) {
      if (levelOfDetail(shapeOf(geometry)) < finest) continue;
      for (const PartData& part : geometry.contains("template") ? instance(geometry, vertices, color)
                                                                : parts(geometry, vertices, appearance, color)) {
        context_.addPart(object, part);
      }
    }
  }

  std::vector<PartData> instance(const Json& geometry, std::span<const dvec3> vertices, uint32_t color) {
    const auto [known, isNew] = templateParts_.try_emplace({natural(geometry["template"]), color});
    if (isNew) known->second = parts(shapeOf(geometry), templateVertices_, appearance_, color);
    const dmat4 transform = translation(cityVertex(vertices, geometry.at("boundaries").at(0))) *
                            glm::transpose(matrixOf(geometry.at("transformationMatrix")));
    std::vector<PartData> placed = known->second;
    for (PartData& part : placed) part.transform = transform;
    return placed;
  }

  std::vector<PartData> parts(const Json& source, std::span<const dvec3> vertices, CityAppearance& appearance,
                              uint32_t plainColor) {
    CityGeometry geometry(source, vertices, appearance, plainColor);
    std::vector<PartData> result;
    result.reserve(geometry.meshes.size());
    for (auto& [material, mesh] : geometry.meshes)
      result.push_back({context_.addMesh(std::move(mesh), geometry.wires), material});
    return result;
  }

  Context& context_;
  const Json &root_, &templates_;
  std::vector<dvec3> templateVertices_;
  std::map<std::pair<uint64_t, uint32_t>, std::vector<PartData>> templateParts_;  ///< By template and colour.
  std::map<uint32_t, uint32_t> plainMaterials_;
  CityAppearance appearance_;
  std::map<std::string, uint32_t> containers_;
};

/// CityJSON names only its reference system, by a number of the EPSG's. Nearly all are in metres.
void noteCityUnit(const Json& root, const Box& bounds, Context& context) {
  const Json& name = member(member(root, "metadata"), "referenceSystem");
  const std::string system = name.is_string() ? name.get<std::string>() : "";
  const int64_t code = parseInteger(system.substr(system.find_last_of(":/") + 1)).value_or(0);
  const auto within = [code](int64_t low, int64_t high) { return code >= low && code <= high; };
  const dvec3 size = bounds.high - bounds.low, reach = glm::max(glm::abs(bounds.low), glm::abs(bounds.high));
  const bool onTheGlobe = !bounds.empty() && std::max(reach.x, reach.y) <= 180;
  const bool geographic = within(4000, 4999) || code == 6697 || code == 6668 || system.ends_with("CRS84");
  if (onTheGlobe && (geographic || 50 * std::max(size.x, size.y) < size.z)) return context.warnOfDegrees();
  // Many of the systems of American states are in feet.
  if (code != 0 && !within(2222, 2289) && !within(2867, 2968) && !within(3417, 3760) && !within(6393, 6625))
    context.model.unit = 1;
}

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
    noteCityUnit(root, reader.bounds, context);
  } catch (const Json::exception& error) {
    fail("it is not valid CityJSON: {}", causeOf(error));
  }
}

}  // namespace scancast::importing
