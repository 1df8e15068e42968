// 3MF: the objects of its build, their components, and their names.

#include "core/import/formats/mesh_3mf.hpp"
#include "core/import/formats/readers.hpp"
#include "core/import/properties.hpp"

namespace scancast::importing {
namespace {

std::optional<double> metresIn(std::string_view unit) {
  static const std::map<std::string_view, double> kUnits{{"micron", 1e-6}, {"millimeter", 0.001}, {"centimeter", 0.01},
                                                         {"inch", 0.0254}, {"foot", 0.3048},      {"meter", 1}};
  return kUnits.contains(unit) ? std::optional(kUnits.at(unit)) : std::nullopt;
}

dmat4 transformOf3mf(const pugi::xml_node& reference) {
  dmat4 transform(1);
  LineReader numbers(reference.attribute("transform").value());
  if (!numbers.next()) return transform;
  for (int column = 0; column < 4; ++column) transform[column] = dvec4(numbers.point(), column == 3);
  return transform;
}

std::string metadataOf(const pugi::xml_node& object) {
  Json metadata = Json::object();
  if (const pugi::xml_attribute number = object.attribute("partnumber")) metadata["Part number"] = number.value();
  for (const pugi::xml_node& entry : object.child("metadatagroup").children("metadata"))
    metadata[entry.attribute("name").value()] = entry.text().get();
  return propertiesText(metadata, "Metadata");
}

class Build3mf {
 public:
  Build3mf(std::string bytes, Context& context)
      : context_(context), package_(std::move(bytes)), meshes_(package_, context) {}

  void read() {
    const pugi::xml_node model = package_.main().document.child("model");
    context_.model.unit = metresIn(model.attribute("unit").as_string("millimeter"));
    for (const pugi::xml_node& item : model.child("build").children("item")) place(item, package_.main(), {});
  }

 private:
  /// What an object takes from the one whose component it is.
  struct Holder {
    dmat4 transform{1};
    uint32_t container = kNoIndex;
    std::string name;  ///< Set if this is the only component, and so stands for the whole.
    const SlicerObject* settings = nullptr;
    uint64_t depth = 0;
  };

  void place(const pugi::xml_node& reference, const Package3mf::Part& from, Holder holder) {
    requireAtMost(++holder.depth, kMaxNesting, "levels of components");
    requireAtMost(++uses_, kMaxParts, "components");
    const Package3mf::Part& part = package_.partFor(reference, from);
    const unsigned id = reference.attribute("objectid").as_uint();
    if (!part.resources.contains(id)) fail("its object {} is missing", id);
    const pugi::xml_node object = part.resources.at(id);
    holder.transform = holder.transform * transformOf3mf(reference);

    SlicerVolume volume{object.attribute("name").value(), object.attribute("type").value() != std::string("other")};
    if (holder.settings && holder.settings->components.contains(id)) volume = holder.settings->components.at(id);
    const auto settings = package_.slicerObjects.find(id);
    const bool hasSettings = &part == &package_.main() && settings != package_.slicerObjects.end();
    holder.settings = hasSettings ? &settings->second : nullptr;
    if (hasSettings && !settings->second.name.empty()) volume.name = settings->second.name;
    if (!holder.name.empty()) volume.name = holder.name;

    if (object.child("mesh")) addVolumes(part, object, holder, volume);
    const auto components = object.child("components").children("component");
    const bool several = std::distance(components.begin(), components.end()) > 1;
    if (several) holder.container = enclose(volume.name, holder.container);
    holder.name = several ? "" : volume.name;
    for (const pugi::xml_node& component : components) place(component, part, holder);
  }

  uint32_t enclose(const std::string& name, uint32_t parent) {
    return name.empty() ? parent : context_.addContainer({.name = name, .parent = parent});
  }

  void addVolumes(const Package3mf::Part& part, const pugi::xml_node& source, const Holder& holder,
                  const SlicerVolume& whole) {
    const unsigned id = source.attribute("id").as_uint();
    const uint32_t former = context_.addFormerName(
        source.attribute("name").as_string(fmt::format("Object_{}", id + part.formerShift).c_str()));
    std::vector<SlicerVolume> volumes{whole};
    if (holder.settings && !holder.settings->ranges.empty()) volumes = holder.settings->ranges;
    if (std::erase_if(volumes, [](const SlicerVolume& volume) { return !volume.solid; }) > 0)
      context_.warn("the slicer's modifiers and negative volumes are left out");
    const uint32_t container = volumes.size() > 1 ? enclose(whole.name, holder.container) : holder.container;
    for (const SlicerVolume& volume : volumes) {
      const std::string& name = volumes.size() > 1 || whole.name.empty() ? volume.name : whole.name;
      ObjectData object{.name = name.empty() ? fmt::format("Object {}", id) : name,
                        .sourceId = std::to_string(id),
                        .properties = metadataOf(source),
                        .container = container,
                        .former = former};
      for (const PartData& mesh : meshes_.of(part, source, volume))
        context_.addPart(object, {mesh.mesh, mesh.material, holder.transform});
      context_.model.objects.push_back(std::move(object));
    }
  }

  Context& context_;
  Package3mf package_;
  Meshes3mf meshes_;
  uint64_t uses_ = 0;
};

}  // namespace

void read3mf(std::string bytes, Context& context) {
  Build3mf(std::move(bytes), context).read();
}

}  // namespace scancast::importing
