// The converter for STEP and IGES, through Open CASCADE. Its argument is "step" or "iges".

#include <BRepBndLib.hxx>
#include <BRepMesh_IncrementalMesh.hxx>
#include <BRep_Tool.hxx>
#include <IGESCAFControl_Reader.hxx>
#include <RWMesh_FaceIterator.hxx>
#include <STEPCAFControl_Reader.hxx>
#include <TDF_Tool.hxx>
#include <TDataStd_Name.hxx>
#include <TDocStd_Document.hxx>
#include <TopExp_Explorer.hxx>
#include <TopTools_DataMapOfShapeInteger.hxx>
#include <TopoDS.hxx>
#include <XCAFApp_Application.hxx>
#include <XCAFDoc_DocumentTool.hxx>
#include <XCAFDoc_ShapeTool.hxx>
#include <XCAFPrs_DocumentExplorer.hxx>
#include <map>

#include "core/import/converters/programs/records.hpp"
#include "core/import/limits.hpp"

namespace scancast::importing {
namespace {

using nlohmann::json;
using Rgba = std::array<double, 4>;  ///< sRGB.

constexpr const char* kInput = "/proc/self/fd/0";
constexpr double kMillimetre = 0.001;    ///< Open CASCADE converts every file to this unit.
constexpr double kChordError = 0.001;    ///< As a share of a part's diagonal.
constexpr double kChordAngle = 0.5;      ///< In radians. Open CASCADE gives a circle a side for half of it.
constexpr double kShareOfParsing = 0.5;  ///< Of the whole time, for the progress bar.

template <class Reader>
void transfer(Handle(TDocStd_Document) & document, std::string_view format) {
  Reader reader;
  reader.SetColorMode(true);
  reader.SetNameMode(true);
  if (reader.ReadFile(kInput) != IFSelect_RetDone) fail("it is not valid {}; it is damaged or cut off", format);
  sendRecord("progress", {{"share", kShareOfParsing / 3}});
  if (!reader.Transfer(document)) fail("it holds no shape that can be read");
}

/// Empty for the names that Open CASCADE makes up.
std::string nameOf(const TDF_Label& label) {
  Handle(TDataStd_Name) attribute;
  if (!label.FindAttribute(TDataStd_Name::GetID(), attribute)) return {};
  const std::string name = TCollection_AsciiString(attribute->Get()).ToCString();
  const bool madeUp = name.starts_with("=>") || name.starts_with("Open CASCADE STEP translator") || name == "SOLID" ||
                      name == "COMPOUND" || name == "SHELL" || name == "FACE" || name == "ASSEMBLY";
  return madeUp ? "" : name;
}

Rgba colorOf(const XCAFPrs_Style& style) {
  Rgba color{0.72, 0.74, 0.77, 1};
  if (!style.IsSetColorSurf()) return color;
  style.GetColorSurf().Values(color[0], color[1], color[2], Quantity_TOC_sRGB);
  color[3] = style.GetColorSurfRGBA().Alpha();
  return color;
}

dmat4 matrixOf(const gp_Trsf& transform) {
  dmat4 matrix(1);
  for (int column = 0; column < 4; ++column) {
    for (int row = 0; row < 3; ++row) matrix[column][row] = transform.Value(row + 1, column + 1);
  }
  return matrix;
}

/// Each face has vertices of its own, with the surface's true normals, so edges between faces stay sharp.
void addFace(const RWMesh_FaceIterator& face, MeshData& mesh) {
  const int first = static_cast<int>(mesh.positions.size()) - face.NodeLower();
  for (int node = face.NodeLower(); node <= face.NodeUpper(); ++node) {
    const gp_Pnt point = face.NodeTransformed(node);
    mesh.positions.emplace_back(point.X(), point.Y(), point.Z());
    mesh.normals.emplace_back(0);
    if (!face.HasNormals()) continue;
    const gp_Dir normal = face.NormalTransformed(node);
    mesh.normals.back() = vec3(normal.X(), normal.Y(), normal.Z());
  }
  for (int triangle = face.ElemLower(); triangle <= face.ElemUpper(); ++triangle) {
    const Poly_Triangle corners = face.TriangleOriented(triangle);
    for (int corner = 1; corner <= 3; ++corner) mesh.triangles.push_back(first + corners.Value(corner));
  }
}

class AssemblyWriter {
 public:
  void write(const Handle(TDocStd_Document) & document) {
    size_t count = 0, done = 0;
    for (XCAFPrs_DocumentExplorer nodes(document, XCAFPrs_DocumentExplorerFlags_NoStyle); nodes.More(); nodes.Next())
      requireAtMost(++count, kMaxParts, "parts");
    for (XCAFPrs_DocumentExplorer nodes(document, XCAFPrs_DocumentExplorerFlags_None); nodes.More(); nodes.Next()) {
      holders_.resize(nodes.CurrentDepth());
      writeNode(nodes.Current());
      sendRecord("progress", {{"share", kShareOfParsing + (1 - kShareOfParsing) * ++done / count}});
    }
    if (failedFaces_ > 0)
      sendRecord("warning", {{"text", fmt::format("{} of its faces could not be built", failedFaces_)}});
  }

 private:
  /// One solid of a part, or all of the part that is in no solid.
  struct Body {
    std::string name;
    std::vector<std::pair<uint32_t, uint32_t>> meshes;  ///< With their materials.
  };

  void writeNode(const XCAFPrs_DocumentNode& node) {
    const std::string product = nameOf(node.RefLabel), instance = nameOf(node.Label);
    const std::string name = product.empty() ? instance : product;
    json fields{{"name", name}, {"source_id", node.Id.ToCString()}, {"class", node.IsAssembly ? "Assembly" : "Part"}};
    if (!instance.empty() && instance != name) fields["properties"]["Product"]["Instance"] = instance;
    if (node.IsAssembly) {
      holders_.push_back(enclose(fields));
      return;
    }
    if (!node.Style.IsVisible()) return;
    const std::vector<Body>& bodies = bodiesOf(node);
    const uint32_t container = bodies.size() > 1 ? enclose(fields) : holder();
    if (container != kNoIndex) fields["container"] = container;
    for (size_t index = 0; index < bodies.size(); ++index) {
      json object = fields;
      if (bodies.size() > 1) {
        object["name"] = bodies[index].name.empty() ? name : bodies[index].name;
        object["source_id"] = fmt::format("{}{}", node.Id.ToCString(), index + 1);
        object["class"] = "Body";
      }
      for (const auto& [mesh, material] : bodies[index].meshes)
        object["parts"].push_back(partRecord(mesh, material, matrixOf(node.Location.Transformation())));
      sendRecord("object", object);
    }
  }

  uint32_t holder() const { return holders_.empty() ? kNoIndex : holders_.back(); }

  /// The container for an assembly or a part. One without a name adds none.
  uint32_t enclose(json fields) const {
    if (holder() != kNoIndex) fields["parent"] = holder();
    return fields["name"].get<std::string>().empty() ? holder() : sendRecord("container", fields);
  }

  /// Instances of a part share its meshes, unless they are painted differently.
  const std::vector<Body>& bodiesOf(const XCAFPrs_DocumentNode& node) {
    TCollection_AsciiString entry;
    TDF_Tool::Entry(node.RefLabel, entry);
    const auto [known, isNew] = bodies_.try_emplace({entry.ToCString(), colorOf(node.Style)});
    if (!isNew) return known->second;
    const TopoDS_Shape shape = XCAFDoc_ShapeTool::GetShape(node.RefLabel);
    triangulate(shape);

    std::vector<std::string> names{""};
    TopTools_DataMapOfShapeInteger bodyOfFace;
    for (TopExp_Explorer solid(shape, TopAbs_SOLID); solid.More(); solid.Next()) {
      for (TopExp_Explorer face(solid.Current(), TopAbs_FACE); face.More(); face.Next())
        bodyOfFace.Bind(face.Current(), static_cast<int>(names.size()));
      TDF_Label label;
      const bool labelled =
          XCAFDoc_DocumentTool::ShapeTool(node.RefLabel)->FindSubShape(node.RefLabel, solid.Current(), label);
      names.push_back(labelled ? nameOf(label) : "");
    }
    std::map<int, std::map<Rgba, MeshData>> meshes;
    for (RWMesh_FaceIterator face(node.RefLabel, TopLoc_Location(), true, node.Style); face.More(); face.Next()) {
      const int* body = bodyOfFace.Seek(face.Face());
      if (face.FaceStyle().IsVisible()) addFace(face, meshes[body ? *body : 0][colorOf(face.FaceStyle())]);
    }
    for (const auto& [number, byColor] : meshes) {
      Body& body = known->second.emplace_back(Body{names[number]});
      for (const auto& [color, mesh] : byColor) body.meshes.emplace_back(sendMesh(mesh), materialOf(color));
    }
    return known->second;
  }

  void triangulate(const TopoDS_Shape& shape) {
    Bnd_Box bounds;
    BRepBndLib::Add(shape, bounds, false);
    if (bounds.IsVoid()) return;
    const double error = std::max(kChordError * std::sqrt(bounds.SquareExtent()), 1e-6);
    const BRepMesh_IncrementalMesh mesher(shape, error, false, kChordAngle, true);
    TopLoc_Location unused;
    for (TopExp_Explorer face(shape, TopAbs_FACE); face.More(); face.Next())
      failedFaces_ += BRep_Tool::Triangulation(TopoDS::Face(face.Current()), unused).IsNull();
  }

  uint32_t materialOf(const Rgba& color) {
    const auto [known, isNew] = materials_.try_emplace(color);
    if (isNew) {
      known->second = sendRecord(
          "material", {{"color", {color[0], color[1], color[2]}}, {"opacity", color[3]}, {"roughness", 0.5}});
    }
    return known->second;
  }

  std::vector<uint32_t> holders_;  ///< The container at each depth above the present node.
  std::map<std::pair<std::string, Rgba>, std::vector<Body>> bodies_;
  std::map<Rgba, uint32_t> materials_;
  size_t failedFaces_ = 0;
};

void convertCad(std::string_view format) try {
  Handle(TDocStd_Document) document;
  XCAFApp_Application::GetApplication()->NewDocument("BinXCAF", document);
  if (format == "iges") {
    transfer<IGESCAFControl_Reader>(document, "IGES");
  } else {
    transfer<STEPCAFControl_Reader>(document, "STEP");
  }
  sendRecord("model", {{"unit", kMillimetre}});
  AssemblyWriter().write(document);
} catch (const Standard_OutOfMemory&) {
  throw std::bad_alloc();
} catch (const Standard_Failure& failure) {
  fail("its shapes are damaged: {}", failure.GetMessageString());
}

}  // namespace
}  // namespace scancast::importing

int main(int count, char** arguments) {
  using namespace scancast::importing;
  return convert([&] { convertCad(count > 1 ? arguments[1] : ""); });
}
