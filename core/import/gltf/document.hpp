// The container of glTF 2.0: its JSON, buffers, views and accessors.
#pragma once

#include <deque>

#include "core/import/context.hpp"
#include "core/import/files/json.hpp"

namespace scancast::importing {

/// Typed elements in a buffer, read on demand. The bytes belong to the document.
struct Accessor {
  enum Type : int { Byte = 5120, UnsignedByte, Short, UnsignedShort, UnsignedInt = 5125, Float };

  const char* data = nullptr;
  size_t count = 0, stride = 0;
  int type = Float, components = 1;
  bool normalized = false;

  size_t componentSize() const { return type <= UnsignedByte ? 1 : type <= UnsignedShort ? 2 : 4; }
  size_t elementSize() const { return componentSize() * components; }
  /// Throws `Error` if `element` is out of range. 0 for a component that the type lacks.
  double number(size_t element, int component = 0) const;
  dvec3 triple(size_t element) const { return {number(element, 0), number(element, 1), number(element, 2)}; }
  std::vector<uint32_t> indices() const;
};

/// The JSON and the buffers of a glTF or GLB file.
class GltfDocument {
 public:
  GltfDocument(std::string bytes, Context& context);

  const Json& root() const { return root_; }
  /// An entry of a top-level list, such as "nodes".
  const Json& entry(std::string_view list, const Json& index) const {
    return entryOf(member(root_, list), index, list);
  }

  /// The bytes of a buffer view, decompressed if they are in meshopt's format.
  std::string_view view(const Json& index);
  /// With sparse values filled in.
  const Accessor& accessor(const Json& index);
  /// The accessor's shape alone, with no data.
  Accessor describe(const Json& index) const;

 private:
  std::string splitContainer();
  std::string_view buffer(const Json& index);
  std::string_view range(const Json& view);
  std::string_view decodeMeshopt(const Json& compression);
  void attach(Accessor& accessor, const Json& source);
  void applySparse(Accessor& accessor, const Json& sparse);

  Context& context_;
  std::string file_;
  std::optional<std::string_view> binaryChunk_;
  Json root_;
  std::deque<std::string> owned_;
  std::map<uint64_t, std::string_view> buffers_, decodedViews_;
  std::map<uint64_t, Accessor> accessors_;
};

/// An empty object if `object` does not use the extension.
inline const Json& extension(const Json& object, std::string_view name) {
  return member(member(object, "extensions"), name);
}

/// The content of a `data:` URI.
std::string decodeDataUri(std::string_view uri);

}  // namespace scancast::importing
