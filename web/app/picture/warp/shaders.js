// The programs of the WebGL warp.

/** @typedef {{handle: WebGLProgram, uniform: (name: string) => WebGLUniformLocation | null}} Program */

const HEAD = `#version 300 es
  precision highp float;
  uniform vec4 area;
`;

/** A frame's cells. One that would be stretched too far takes its nearest corner's nearness, and so tears off. */
export const MESH_SHADERS = [
  `${HEAD}
  uniform mat4 matrix;
  uniform float tearing;
  layout(location = 0) in vec3 point;
  layout(location = 1) in vec2 nearestAndGap;
  out vec2 texel;
  void main() {
    gl_Position = matrix * vec4(point.xy, nearestAndGap.y * tearing > 1.0 ? nearestAndGap.x : point.z, 1);
    texel = area.xy + point.xy * area.zw;
  }`,
  `${HEAD}
  uniform sampler2D image;
  in vec2 texel;
  out vec4 color;
  void main() { color = texture(image, texel); }`,
];

/**
 * The cells that have torn off, stretched over their gaps. What a move uncovers lies behind the edge, so they take a
 * blur of their far side. Their own pixels would be drawn out into streaks.
 */
export const GAP_SHADERS = [
  `${HEAD}
  uniform mat4 matrix;
  uniform sampler2D image;
  uniform vec2 cell;
  layout(location = 0) in vec3 point;
  layout(location = 2) in vec2 behind;
  out vec4 blur;
  void main() {
    blur = vec4(0);
    gl_Position = matrix * vec4(point, 1);
    for (int tap = 0; tap < 4; ++tap) {
      vec2 offset = cell * vec2(0.5 * float(tap * 2 % 3 - 1), 0.8 * float(tap) - 1.2);
      blur += textureLod(image, area.xy + clamp(behind + offset, 0.002, 0.998) * area.zw, 0.0) / 4.0;
    }
  }`,
  `${HEAD}
  in vec4 blur;
  out vec4 color;
  void main() { color = blur; }`,
];

/** A triangle over the whole target, which shows a frame as if it were flat and its border went on for ever. */
export const BACKDROP_SHADERS = [
  `${HEAD}
  uniform mat3 homography;
  out vec3 place;
  void main() {
    gl_Position = vec4(gl_VertexID == 2 ? 3 : -1, gl_VertexID == 1 ? 3 : -1, 0, 1);
    place = homography * vec3(gl_Position.xy, 1);
  }`,
  `${HEAD}
  uniform sampler2D image;
  in vec3 place;
  out vec4 color;
  void main() {
    vec2 inside = clamp(0.5 + (place.xy - 0.5 * place.z) / max(abs(place.z), 1e-6), 0.002, 0.998);
    color = texture(image, area.xy + inside * area.zw);
  }`,
];

/**
 * @param {WebGL2RenderingContext} gl
 * @param {string[]} sources The vertex shader and the fragment shader.
 * @returns {Program | null} Null if the driver refuses them.
 */
export function programOf(gl, sources) {
  const handle = gl.createProgram();
  for (const [index, source] of sources.entries()) {
    const shader = gl.createShader(index === 0 ? gl.VERTEX_SHADER : gl.FRAGMENT_SHADER);
    if (!shader) return null;
    gl.shaderSource(shader, source);
    gl.compileShader(shader);
    gl.attachShader(handle, shader);
  }
  gl.linkProgram(handle);
  if (!gl.getProgramParameter(handle, gl.LINK_STATUS)) return null;
  /** @type {Record<string, WebGLUniformLocation | null>} */
  const locations = {};
  return { handle, uniform: (name) => (locations[name] ??= gl.getUniformLocation(handle, name)) };
}
