#include "protocol/view_fields.hpp"

#include <gtest/gtest.h>

#include <nlohmann/json.hpp>

#include "core/error.hpp"

namespace scancast {
namespace {

View fromText(const TextFields& fields) {
  return ViewChange::fromText(fields).appliedTo({});
}

TEST(ViewFields, TextAndJsonGiveTheSameView) {
  const View view = fromText({{"eye", "1, 2,+3e2"},
                              {"size", "333X777"},
                              {"style", "Hidden-Line"},
                              {"engine", "bsp-back"},
                              {"shadows", "False"},
                              {"shadow-method", "polygons"},
                              {"background", "001e10"},
                              {"section", "0,1,0,-2"},
                              {"sun", "1,1,0"},
                              {"samples", "3"},
                              {"caps", "Hatched"},
                              {"hide", "class:IfcDoor,0012"},
                              {"isolate", ""},
                              {"ghost", "true"},
                              {"exposure", "-1.5"},
                              {"point-size", "2"},
                              {"point_color", "height"},
                              {"colour", "not a field"}});
  EXPECT_EQ(view, (View{.pose = {.eye = {1, 2, 300}},
                        .width = 333,
                        .height = 777,
                        .style = Style::HiddenLine,
                        .engine = EngineKind::BspBack,
                        .samples = 3,
                        .shadows = false,
                        .shadowMethod = ShadowMethod::Polygons,
                        .background = 0x001e10,
                        .sun = dvec3(1, 1, 0),
                        .section = dvec4(0, 1, 0, -2),
                        .caps = Caps::Hatched,
                        .hide = IdList({"class:IfcDoor", std::string("0012")}),
                        .ghost = true,
                        .exposure = -1.5,
                        .pointSize = 2,
                        .pointColor = PointColor::Height}));
  EXPECT_EQ(ViewChange::fromJson(viewJson(view)).appliedTo({}), view);
  EXPECT_EQ(ViewChange::fromJson(viewJson({})).appliedTo(view), View());
}

TEST(ViewFields, FieldsLeftOutKeepTheirValues) {
  View expected{.width = 5, .quality = 50};
  const View changed = ViewChange::fromJson({{"height", 7}}).appliedTo(expected);
  expected.height = 7;
  EXPECT_EQ(changed, expected);
}

TEST(ViewFields, ErrorsNameTheField) {
  const TextFields bad{{"width", "0"},
                       {"width", "1.5"},
                       {"height", "65501"},
                       {"height", "tall"},
                       {"fov", "180"},
                       {"fov", "nan"},
                       {"ortho", "-1"},
                       {"eye", "1,2"},
                       {"eye", "0,0,0"},
                       {"eye", "1,2,inf"},
                       {"target", "1e99,0,0"},
                       {"up", "0,0,0"},
                       {"up", "0,0,5"},
                       {"samples", "5"},
                       {"quality", "101"},
                       {"engine", "none"},
                       {"shadows", "some"},
                       {"background", "red"},
                       {"section", "0,0,0,1"},
                       {"size", "12"},
                       {"sun", ""},
                       {"hide", "a,,b"},
                       {"isolate", std::string(kMostViewIdBytes + 1, 'a')},
                       {"exposure", "9"},
                       {"point_size", "0"},
                       {"caps", "yes"}};
  for (const auto& field : bad) {
    try {
      fromText({field});
      ADD_FAILURE() << field.first << "=" << field.second;
    } catch (const Error& error) {
      EXPECT_EQ(error.code(), "bad_view");
      EXPECT_TRUE(std::string(error.what()).starts_with(field.first)) << error.what();
    }
  }
}

TEST(ViewFields, LookingStraightDownNeedsNoUp) {
  EXPECT_EQ(fromText({{"eye", "0,9,0"}}).pose.up, dvec3(0, 0, -1));
}

}  // namespace
}  // namespace scancast
