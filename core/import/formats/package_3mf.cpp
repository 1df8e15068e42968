#include "core/import/formats/package_3mf.hpp"

#include <cstring>

#include "core/import/files/side_files.hpp"
#include "core/import/files/text.hpp"
#include "core/import/limits.hpp"

namespace scancast::importing {
namespace {

struct PrefixRemover : pugi::xml_tree_walker {
  bool for_each(pugi::xml_node& node) override {
    if (const char* colon = std::strchr(node.name(), ':')) node.set_name(std::string(colon + 1).c_str());
    return true;
  }
};

/// The value of the attribute "path" in whichever namespace.
std::string pathIn(const pugi::xml_node& reference) {
  for (const pugi::xml_attribute& attribute : reference.attributes()) {
    if (std::string_view(attribute.name()).ends_with(":path")) return attribute.value();
  }
  return {};
}

std::string slicerSetting(const pugi::xml_node& owner, const char* key) {
  return owner.find_child_by_attribute("metadata", "key", key).attribute("value").value();
}

}  // namespace

Package3mf::Package3mf(std::string bytes) : archive_(openZip(std::move(bytes))) {
  const pugi::xml_document& relations = load("/_rels/.rels").document;
  main_ = &load(relations.select_node("//*[contains(@Type, '/3dmodel')]/@Target").attribute().value());
  for (const pugi::xpath_node& reference : main_->document.select_nodes("/*/*/object/components/* | /*/build/*"))
    partFor(reference.node(), *main_);
  readSlicerSettings("/Metadata/model_settings.config");
  readSlicerSettings("/Metadata/Slic3r_PE_model.config");
}

std::string Package3mf::file(const std::string& name) {
  const std::optional<Path> found =
      archive_->has(Path("/") / name) ? Path("/") / name : SideFiles(*archive_, "/").find(name, "/");
  return found ? archive_->read(*found) : "";
}

const Package3mf::Part& Package3mf::partFor(const pugi::xml_node& reference, const Part& from) {
  const std::string path = pathIn(reference);
  return path.empty() ? from : load(path);
}

const Package3mf::Part& Package3mf::load(const std::string& name) {
  const auto [known, isNew] = parts_.try_emplace(name);
  Part& part = known->second;
  if (!isNew) return part;
  const std::string text = decodeText(file(name));
  if (text.empty()) fail("its part {} is missing", excerpt(name));
  const pugi::xml_parse_result result =
      part.document.load_buffer(text.data(), text.size(), pugi::parse_default, pugi::encoding_utf8);
  if (!result) fail("its part {} is not valid XML: {}", excerpt(name), result.description());
  PrefixRemover remover;
  part.document.traverse(remover);
  if (main_) part.formerShift = highestId_ + 1;
  for (const pugi::xml_node& resource : part.document.child("model").child("resources")) {
    part.resources[resource.attribute("id").as_uint()] = resource;
    highestId_ = std::max(highestId_, part.formerShift + resource.attribute("id").as_uint());
  }
  return part;
}

// The model is whole without these, so one that cannot be read is passed over.
void Package3mf::readSlicerSettings(const std::string& name) {
  pugi::xml_document settings;
  if (!archive_->has(name) || !settings.load_string(decodeText(archive_->read(name)).c_str())) return;
  for (const pugi::xml_node& source : settings.child("config").children("object")) {
    SlicerObject& object = slicerObjects[source.attribute("id").as_uint()];
    object.name = slicerSetting(source, "name");
    for (const pugi::xml_node& part : source.children("part")) {
      const std::string_view kind = part.attribute("subtype").as_string("normal_part");
      object.components[part.attribute("id").as_uint()] = {slicerSetting(part, "name"), kind == "normal_part"};
    }
    for (const pugi::xml_node& volume : source.children("volume")) {
      const std::string kind = slicerSetting(volume, "volume_type");
      const bool solid = (kind.empty() || kind == "ModelPart") && slicerSetting(volume, "modifier") != "1";
      object.ranges.push_back({slicerSetting(volume, "name"), solid, volume.attribute("firstid").as_uint(),
                               volume.attribute("lastid").as_uint()});
    }
  }
}

}  // namespace scancast::importing
