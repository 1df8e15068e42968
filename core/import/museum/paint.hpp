// Makes the museum's textures from functions of place.
#pragma once

#include <functional>

#include "core/scene/material.hpp"

namespace scancast::museum {

/// A picture as a function of place, from (0, 0) at the top left to (1, 1). Colours are sRGB.
using Painter = std::function<vec3(vec2)>;

std::shared_ptr<const Texture> paintJpeg(int width, int height, const Painter& painter);
/// With alpha.
std::shared_ptr<const Texture> paintPng(int width, int height, const std::function<vec4(vec2)>& painter);

vec3 rgb(uint32_t color);
/// From 0 to 1, the same for the same cell.
float chance(int x, int y);
/// Four octaves of value noise, from 0 to 1, with `cells` across the unit square, after which it repeats.
float noise(vec2 place, int cellsX, int cellsY);
/// 1 where `distance` is negative and 0 where it is positive, blurred over `width`.
float inside(float distance, float width = 0.002F);

// Surfaces that repeat without a seam.
vec3 marblePaving(vec2 place);
vec3 marble(vec2 place);
vec3 parquet(vec2 place);
vec3 ashlar(vec2 place);
vec3 grass(vec2 place);
// Cut-outs. The stalk is at the bottom.
vec4 palmFrond(vec2 place);
vec4 leafyTwig(vec2 place);

}  // namespace scancast::museum
