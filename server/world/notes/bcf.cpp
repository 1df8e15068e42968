// The BIM Collaboration Format 2.1 of buildingSMART. Its lengths are metres, and its z points up.

#include <fmt/format.h>
#include <zip.h>

#include <algorithm>
#include <deque>
#include <pugixml.hpp>
#include <sstream>

#include "core/error.hpp"
#include "protocol/view_fields.hpp"
#include "server/world/edits/object_table.hpp"
#include "server/world/json_values.hpp"
#include "server/world/names.hpp"
#include "server/world/notes/export.hpp"
#include "server/world/objects/object_sets.hpp"

namespace scancast {
namespace {

constexpr double kLeastBcfFov = 45, kMostBcfFov = 60;
constexpr double kMostSnapshotPixels = 800 * 600, kPixelsOfAllSnapshots = 32e6;
constexpr size_t kLongestTitle = 80;
constexpr const char *kViewpointFile = "viewpoint.bcfv", *kSnapshotFile = "snapshot.png";

/// A zip in memory.
class ZipWriter {
 public:
  ZipWriter() : source_(zip_source_buffer_create(nullptr, 0, 0, nullptr), zip_source_free) {
    archive_.reset(zip_open_from_source(source_.get(), ZIP_TRUNCATE, nullptr));
    check(archive_ != nullptr);
    zip_source_keep(source_.get());
  }

  void add(const std::string& name, std::string bytes) {
    const std::string& kept = contents_.emplace_back(std::move(bytes));
    zip_source_t* source = zip_source_buffer(archive_.get(), kept.data(), kept.size(), 0);
    const zip_int64_t index = zip_file_add(archive_.get(), name.c_str(), source, 0);
    if (index < 0) zip_source_free(source);
    check(index >= 0);
    if (name.ends_with(".png")) zip_set_file_compression(archive_.get(), index, ZIP_CM_STORE, 0);
  }

  std::string finish() {
    check(zip_close(archive_.get()) == 0);
    std::ignore = archive_.release();
    contents_.clear();
    zip_stat_t status;
    check(zip_source_stat(source_.get(), &status) == 0 && zip_source_open(source_.get()) == 0);
    std::string bytes(status.size, '\0');
    check(zip_source_read(source_.get(), bytes.data(), bytes.size()) == std::ssize(bytes));
    zip_source_close(source_.get());
    return bytes;
  }

 private:
  static void check(bool holds) {
    if (!holds) throw Error("internal", "the BCF file could not be packed");
  }

  std::deque<std::string> contents_;
  std::unique_ptr<zip_source_t, decltype(&zip_source_free)> source_;
  std::unique_ptr<zip_t, decltype(&zip_discard)> archive_{nullptr, zip_discard};
};

/// The same for the same words, so that importing a later export updates its topics.
std::string guidOf(const std::string& words) {
  const std::string digits = hexadecimal(stableHash(words, 1)) + hexadecimal(stableHash(words, 2));
  return fmt::format("{}-{}-4{}-8{}-{}", digits.substr(0, 8), digits.substr(8, 4), digits.substr(13, 3),
                     digits.substr(17, 3), digits.substr(20));
}

/// Without the characters that XML cannot hold.
void addText(pugi::xml_node parent, const char* name, std::string text) {
  std::erase_if(text, [](unsigned char byte) { return byte < ' ' && byte != '\n' && byte != '\t'; });
  for (const std::string_view barred : {"\xef\xbf\xbe", "\xef\xbf\xbf"}) {
    for (size_t at = text.find(barred); at != std::string::npos; at = text.find(barred, at)) text.erase(at, 3);
  }
  parent.append_child(name).text() = text.c_str();
}

std::string xmlText(pugi::xml_document& document) {
  pugi::xml_node declaration = document.prepend_child(pugi::node_declaration);
  declaration.append_attribute("version") = "1.0";
  declaration.append_attribute("encoding") = "UTF-8";
  std::ostringstream text;
  document.save(text, "  ");
  return text.str();
}

std::string titleOf(const std::string& text) {
  const size_t start = std::min(text.find_first_not_of(" \t\r\n"), text.size());
  std::string line = text.substr(start, text.find('\n', start) - start);
  if (line.size() <= kLongestTitle) return line;
  size_t end = kLongestTitle;
  while (end > 0 && (line[end] & 0xc0) == 0x80) --end;
  return line.substr(0, end) + "...";
}

std::string markupXml(const Note& note, const std::string& identity, size_t index) {
  const Annotation& annotation = *note.annotation;
  const auto addChange = [](pugi::xml_node parent, int64_t time, const std::string& author) {
    if (time == 0) return;
    addText(parent, "ModifiedDate", timeText(time));
    addText(parent, "ModifiedAuthor", author);
  };
  pugi::xml_document document;
  pugi::xml_node markup = document.append_child("Markup"), topic = markup.append_child("Topic");
  topic.append_attribute("Guid") = guidOf(identity).c_str();
  topic.append_attribute("TopicType") = "Comment";
  topic.append_attribute("TopicStatus") = annotation.resolved ? "Closed" : "Open";
  addText(topic, "Title", titleOf(note.text));
  addText(topic, "Index", std::to_string(index));
  addText(topic, "CreationDate", timeText(annotation.time));
  addText(topic, "CreationAuthor", note.author);
  addChange(topic, annotation.reworded, note.author);
  addText(topic, "Description", note.text);
  for (const Reply& reply : annotation.replies) {
    pugi::xml_node comment = markup.append_child("Comment");
    comment.append_attribute("Guid") = guidOf(identity + " reply " + reply.id).c_str();
    addText(comment, "Date", timeText(reply.time));
    addText(comment, "Author", reply.author);
    addText(comment, "Comment", reply.text);
    addChange(comment, reply.reworded, reply.author);
  }
  pugi::xml_node viewpoint = markup.append_child("Viewpoints");
  viewpoint.append_attribute("Guid") = guidOf(identity + " viewpoint").c_str();
  addText(viewpoint, "Viewpoint", kViewpointFile);
  addText(viewpoint, "Snapshot", kSnapshotFile);
  return xmlText(document);
}

/// Writes one note's viewpoint.
class ViewpointWriter {
 public:
  explicit ViewpointWriter(const Snapshot& snapshot)
      : snapshot_(snapshot),
        metres_(snapshot.model->unit.value_or(1)),
        yIsUp_(snapshot.scene->environment().up.y > 0.99) {}

  std::string xml(const Note& note, const View& view, const std::string& identity) const {
    pugi::xml_document document;
    pugi::xml_node root = document.append_child("VisualizationInfo");
    root.append_attribute("Guid") = guidOf(identity + " viewpoint").c_str();
    addComponents(root.append_child("Components"), note, view);
    addCamera(root, view.pose);
    if (view.section) {
      const dvec3 normal(*view.section);
      pugi::xml_node plane = root.append_child("ClippingPlanes").append_child("ClippingPlane");
      addVector(plane, "Location", normal * (-view.section->w / glm::dot(normal, normal)) * metres_);
      addVector(plane, "Direction", glm::normalize(normal));
    }
    return xmlText(document);
  }

 private:
  void addVector(pugi::xml_node parent, const char* name, const dvec3& vector) const {
    const dvec3 turned = (yIsUp_ ? dvec3(vector.x, -vector.z, vector.y) : vector) + 0.0;
    pugi::xml_node node = parent.append_child(name);
    for (int axis = 0; axis < 3; ++axis) addText(node, std::array{"X", "Y", "Z"}[axis], fmt::to_string(turned[axis]));
  }

  void addCamera(pugi::xml_node root, const Pose& pose) const {
    const dvec3 forward = glm::normalize(pose.target - pose.eye);
    pugi::xml_node camera = root.append_child(pose.ortho > 0 ? "OrthogonalCamera" : "PerspectiveCamera");
    addVector(camera, "CameraViewPoint", pose.eye * metres_);
    addVector(camera, "CameraDirection", forward);
    addVector(camera, "CameraUpVector", glm::normalize(pose.up - forward * glm::dot(pose.up, forward)));
    addText(camera, pose.ortho > 0 ? "ViewToWorldScale" : "FieldOfView",
            fmt::to_string(pose.ortho > 0 ? pose.ortho * metres_ : pose.fov));
  }

  /// Adds nothing if none of the objects has an id in its file.
  void addList(pugi::xml_node parent, const char* name, const std::vector<ObjectNumber>& numbers) const {
    constexpr std::string_view kGlobalIdLetters = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz_$";
    const ObjectCatalog& objects = snapshot_.model->objects;
    pugi::xml_node list;
    for (const ObjectNumber number : numbers) {
      const std::string id(number < objects.size() ? objects[number].sourceId : "");
      if (id.empty()) continue;
      if (!list) list = parent.append_child(name);
      pugi::xml_node component = list.append_child("Component");
      if (id.size() == 22 && id.find_first_not_of(kGlobalIdLetters) == std::string::npos) {
        component.append_attribute("IfcGuid") = id.c_str();
      } else {
        addText(component, "AuthoringToolId", id);
      }
    }
  }

  void addComponents(pugi::xml_node components, const Note& note, const View& view) const {
    addList(components, "Selection", selectedObjects(snapshot_, {&note.annotation->about, 1}));
    const std::shared_ptr<const ObjectMask> mask = hiddenObjects(snapshot_, view);
    std::vector<ObjectNumber> shown, hidden;
    for (ObjectNumber number = 0; number < snapshot_.model->objects.size(); ++number) {
      const SharedState state = snapshot_.objects->stateOf(number);
      const bool shows = !(mask && mask->has(number)) && (!state || state->shows());
      (shows ? shown : hidden).push_back(number);
    }
    pugi::xml_node visibility = components.append_child("Visibility");
    const bool mostShow = hidden.size() <= shown.size();
    visibility.append_attribute("DefaultVisibility") = mostShow;
    addList(visibility, "Exceptions", mostShow ? hidden : shown);
  }

  const Snapshot& snapshot_;
  double metres_;
  bool yIsUp_;
};

/// The note's own view, as far as BCF allows. One that has none is seen from near its pin.
View topicView(const Snapshot& snapshot, const Note& note, double pixels) {
  View view{.pose = snapshot.model->start};
  nlohmann::json fields = nlohmann::json::parse(note.annotation->view, nullptr, false);
  if (!fields.is_object()) {
    const dvec3 pin = note.head - note.position, towardsStart = view.pose.eye - note.position;
    const double length = glm::length(pin), distance = std::max(glm::length(towardsStart), length);
    fields = {{"eye", note.position + pin * 4.0 + towardsStart * std::min(0.9, 10 * length / distance)},
              {"target", note.position}};
  }
  try {
    view = ViewChange::fromJson(fields).appliedTo(view);
  } catch (const Error&) {
    // The model has changed so much that the fields make no camera; the start view is better than no export.
  }
  const double aspect = std::clamp(static_cast<double>(view.width) / view.height, 0.4, 2.5);
  view.height = static_cast<int>(std::sqrt(pixels / aspect));
  view.width = static_cast<int>(view.height * aspect);
  view.pose.fov = std::clamp(view.pose.fov, kLeastBcfFov, kMostBcfFov);
  view.engine = EngineKind::Auto;
  view.shadowMethod = ShadowMethod::Auto;
  view.antialiasing = Antialiasing::Auto;
  view.samples = 2;
  return view;
}

}  // namespace

std::string notesBcf(const Snapshot& snapshot, const std::string& scene, const RenderPng& render) {
  ZipWriter zip;
  pugi::xml_document document;
  pugi::xml_node version = document.append_child("Version");
  version.append_attribute("VersionId") = "2.1";
  addText(version, "DetailedVersion", "2.1");
  zip.add("bcf.version", xmlText(document));

  const ViewpointWriter viewpoints(snapshot);
  size_t index = 0;
  for (const Note& note : *snapshot.notes) {
    const double pixels =
        std::min(kMostSnapshotPixels, kPixelsOfAllSnapshots / static_cast<double>(snapshot.notes->size()));
    const std::string identity = jsonText({scene, note.object, note.annotation->time}), folder = guidOf(identity) + '/';
    const View view = topicView(snapshot, note, pixels);
    zip.add(folder + "markup.bcf", markupXml(note, identity, ++index));
    zip.add(folder + kViewpointFile, viewpoints.xml(note, view, identity));
    zip.add(folder + kSnapshotFile, render(view));
  }
  return zip.finish();
}

}  // namespace scancast
