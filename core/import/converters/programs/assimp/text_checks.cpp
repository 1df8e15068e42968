#include "core/import/converters/programs/assimp/text_checks.hpp"

#include <algorithm>
#include <cstdlib>
#include <map>
#include <pugixml.hpp>
#include <sstream>

#include "core/import/files/text.hpp"
#include "core/import/limits.hpp"

namespace scancast::importing {
namespace {

constexpr size_t kNowhere = std::string_view::npos;

/// Counts the nodes of a Collada scene, with each instance of a node written out, as Assimp will.
class ColladaNodes {
 public:
  explicit ColladaNodes(const pugi::xml_document& document) {
    for (const pugi::xpath_node& found : document.select_nodes("//node[@id]")) {
      byUrl_[std::string("#") + found.node().attribute("id").value()] = found.node();
    }
  }

  uint64_t count(const pugi::xml_node& node, uint64_t depth) {
    requireAtMost(depth, kMaxNesting, "levels of nodes");
    const auto [known, isNew] = counts_.try_emplace(node, 0);
    if (!isNew && known->second == 0) fail("its nodes form a cycle at {}", excerpt(node.attribute("id").value()));
    if (!isNew) return known->second;
    uint64_t total = 1;
    for (const pugi::xml_node& child : node.children("node")) total += count(child, depth + 1);
    for (const pugi::xml_node& use : node.children("instance_node")) {
      if (const pugi::xml_node used = byUrl_[use.attribute("url").value()]) total += count(used, depth + 1);
    }
    requireAtMost(total, kMaxParts, "uses of nodes");
    return known->second = total;
  }

 private:
  std::map<std::string, pugi::xml_node> byUrl_;
  std::map<pugi::xml_node, uint64_t> counts_;  ///< 0 while a node is being counted.
};

/// The text from `start` up to the next `end`.
std::string_view upTo(std::string_view text, size_t start, char end) {
  return text.substr(start, text.find(end, start) - start);
}

/// Assimp skips a polygon with holes. This makes it a plain one, of rings that each return to their first corner.
void chainRings(pugi::xml_node polygon) {
  pugi::xml_node list = polygon.parent();
  size_t indicesPerCorner = 1;
  for (const pugi::xml_node& input : list.children("input"))
    indicesPerCorner = std::max<size_t>(indicesPerCorner, input.attribute("offset").as_uint() + size_t{1});
  std::string chain;
  for (const pugi::xml_node& ring : polygon.children()) {
    chain += ring.text().get();
    std::istringstream indices(ring.text().get());
    std::string index;
    for (size_t count = 0; count < indicesPerCorner && indices >> index; ++count) chain += ' ' + index;
    chain += ' ';
  }
  list.insert_child_before("p", polygon).text().set(std::string(trimmed(chain)).c_str());
  list.remove_child(polygon);
}

}  // namespace

std::string checkedCollada(std::string_view text) {
  pugi::xml_document document;
  const pugi::xml_parse_result result = document.load_buffer(
      text.data(), text.size(), pugi::parse_default | pugi::parse_trim_pcdata, pugi::encoding_utf8);
  if (!result)
    fail("line {}: it is not valid XML, or is cut off: {}", lineAt(text, result.offset), result.description());
  ColladaNodes nodes(document);
  for (const pugi::xpath_node& scene : document.select_nodes("/*/*/visual_scene")) nodes.count(scene.node(), 0);
  for (const pugi::xpath_node& polygon : document.select_nodes("//polygons/ph")) chainRings(polygon.node());
  std::ostringstream tidy;
  document.save(tidy, "", pugi::format_raw);
  return std::move(tidy).str();
}

void checkFbx(std::string_view text) {
  constexpr std::string_view kArray = "Vertices: *";
  for (size_t place = text.find(kArray); place != kNowhere; place = text.find(kArray, place + 1)) {
    const std::string array(upTo(text, place + kArray.size(), '}'));
    if (std::ranges::count(array, ',') <= std::strtoll(array.c_str(), nullptr, 10)) continue;
    fail("line {}: an array has more numbers than it declares; are there decimal commas?", lineAt(text, place));
  }
}

}  // namespace scancast::importing
