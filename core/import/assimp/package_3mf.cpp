#include "core/import/assimp/package_3mf.hpp"

#include <map>
#include <pugixml.hpp>
#include <sstream>

#include "core/import/files/file_tree.hpp"
#include "core/import/files/text.hpp"
#include "core/import/limits.hpp"

namespace scancast::importing {
namespace {

pugi::xml_document readXml(FileTree& archive, const Path& file) {
  if (!archive.has(file)) fail("its part {} is missing", file.native());
  const std::string text = decodeText(archive.read(file));
  pugi::xml_document document;
  const pugi::xml_parse_result result =
      document.load_buffer(text.data(), text.size(), pugi::parse_default, pugi::encoding_utf8);
  if (!result) fail("its part {} is not valid XML: {}", file.native(), result.description());
  return document;
}

/// Copies the resources of `part` to the front of `resources`, with `shift` added to their ids.
void copyResources(const pugi::xml_document& part, pugi::xml_node resources, unsigned shift) {
  for (const pugi::xpath_node& id : part.select_nodes("//@id | //@pid | //@objectid")) {
    id.attribute().set_value(id.attribute().as_uint() + shift);
  }
  for (pugi::xml_node node = part.child("model").child("resources").last_child(); node;
       node = node.previous_sibling()) {
    resources.prepend_copy(node);
  }
}

unsigned highestId(const pugi::xml_node& resources) {
  unsigned highest = 0;
  for (const pugi::xml_node& resource : resources) highest = std::max(highest, resource.attribute("id").as_uint());
  return highest;
}

}  // namespace

Package3mf open3mf(std::string bytes) {
  const std::unique_ptr<FileTree> archive = openZip(bytes);
  const pugi::xml_document relations = readXml(*archive, "/_rels/.rels");
  const Path main = Path("/") / relations.select_node("//*[contains(@Type, '/3dmodel')]/@Target").attribute().value();
  const pugi::xml_document model = readXml(*archive, main);
  const pugi::xml_node resources = model.child("model").child("resources");

  std::map<std::string, unsigned> shifts;
  for (const pugi::xpath_node& path : model.select_nodes("//*[@objectid]/@*[local-name() = 'path']")) {
    const auto [shift, isNew] = shifts.try_emplace(path.attribute().value());
    if (isNew) {
      shift->second = highestId(resources) + 1;
      copyResources(readXml(*archive, Path("/") / shift->first), resources, shift->second);
    }
    pugi::xml_attribute id = path.parent().attribute("objectid");
    id.set_value(id.as_uint() + shift->second);
  }
  Package3mf package{std::move(bytes)};
  for (const pugi::xml_node& object : resources.children("object")) {
    if (const pugi::xml_attribute name = object.attribute("name"))
      package.names[std::string("Object_") + object.attribute("id").value()] = name.value();
  }
  if (shifts.empty()) return package;

  std::ostringstream text;
  model.save(text, "", pugi::format_raw);
  package.bytes =
      makeZip({{"_rels/.rels", archive->read("/_rels/.rels")}, {main.relative_path(), std::move(text).str()}});
  return package;
}

}  // namespace scancast::importing
