#include "core/import/import.hpp"
#include "core/import/museum/rooms.hpp"

namespace scancast {
namespace museum {

Outline wallWithDoors(double left, double right, double height, std::initializer_list<double> doors) {
  Outline outline{{right, 0}, {right, height}, {left, height}, {left, 0}};
  for (const double door : doors) extend(outline, arch(door, kDoorWidth, 0, kDoorHeight));
  return outline;
}

Assembly doorFrame(Builder& builder) {
  Outline outline = arch(0, kDoorWidth + 0.5, 0, kDoorHeight + 0.25);
  const Outline opening = arch(0, kDoorWidth - 0.06, 0, kDoorHeight - 0.03);
  outline.insert(outline.end(), opening.rbegin(), opening.rend());
  return {builder.part(slab({outline}, kWall + 0.16), Finish::Marble, at({0, 0, -0.08}))};
}

}  // namespace museum

ModelData makeMuseum() {
  using namespace museum;
  Builder builder;
  for (const auto build : {buildHall, buildGallery, buildWing, buildRotunda, buildGarden}) build(builder);
  ModelData& model = builder.model;
  model.viewpoints = {{"Great hall", {{-1.5, 1.7, 10.2}, {2.2, 2.6, 0}}},
                      {"Gallery", {{kAxis, 6.35, -8.2}, {2.6, 3.2, 3}}},
                      {"Window wall", {{-3.8, 1.7, 6.2}, {8, 3.2, 0}}},
                      {"Picture room", {{-9.4, 1.7, 2}, {-16, 2, 8.5}}},
                      {"Room of solids", {{-12.2, 1.7, -0.8}, {-13.2, 1.6, -8}}},
                      {"Rotunda", {{kAxis, 1.7, 13.4}, {kAxis, 2.9, 19.3}}},
                      {"Garden", {{25, 1.7, 11}, {8, 4, 1}}}};
  // A low sun, which reaches far in through the windows.
  model.lights = {{.kind = Light::Kind::Directional,
                   .direction = -glm::normalize(dvec3(0.75, 0.64, 0.25)),
                   .color{1, 0.9F, 0.72F}}};
  model.start = model.viewpoints[0].pose;
  return std::move(model);
}

}  // namespace scancast
