// The converter for Rhino's .3dm, through rhino3dm. It shows the meshes that Rhino stored for its own display.
import { readFileSync } from 'node:fs';
import { INPUT, Refusal, convert, library, libraryBytes, once, send, sendMaterial, sendMesh } from './records.js';

const DEEPEST = 100;
const IDENTITY = [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1];
const METRES = {
  Nanometers: 1e-9, Microns: 1e-6, Millimeters: 0.001, Centimeters: 0.01, Decimeters: 0.1, Meters: 1,
  Kilometers: 1000, Mils: 0.0000254, Inches: 0.0254, Feet: 0.3048, Yards: 0.9144, Miles: 1609.344,
};

/** @param {{count: number, get: (index: number) => any}} table @returns {any[]} */
const entriesOf = (table) => Array.from({ length: table.count }, (_, index) => table.get(index));

/** @param {{r: number, g: number, b: number}} color */
const srgb = ({ r, g, b }) => [r / 255, g / 255, b / 255];

/** `outer` after one of Rhino's transforms, column by column. @param {number[]} outer @param {any} inner */
const product = (outer, inner) => IDENTITY.map((_, place) =>
  [0, 1, 2, 3].reduce((sum, step) => sum + outer[4 * step + place % 4] * inner[`m${step}${place >> 2}`], 0));

class RhinoWriter {
  /** @param {any} rhino @param {any} file */
  constructor(rhino, file) {
    this.rhino = rhino;
    this.file = file;
    this.layers = entriesOf(file.layers());
    this.layersById = new Map(this.layers.map((layer) => [layer.id, layer]));
    this.materials = entriesOf(file.materials());
    this.blocks = new Map(entriesOf(file.instanceDefinitions()).map((block) => [block.id, block]));
    this.objects = new Map(entriesOf(file.objects()).map((object) => [object.attributes().id, object]));
    this.unmeshed = 0;
    this.meshOf = once((object) => this.writeMesh(object.geometry()));
    this.layerContainer = once((layer, parent) => send('container', { name: layer.name, class: 'Layer', parent }));
    this.texture = once((name) => {
      const embedded = file.embeddedFilePaths().includes(name) ? file.getEmbeddedFileAsBase64(name) : '';
      return send('texture', { name }, [Buffer.from(embedded ?? '', 'base64')]);
    });
  }

  write() {
    const system = this.file.settings().modelUnitSystem;
    send('model', { unit: Object.entries(METRES).find(([name]) => this.rhino.UnitSystem[name] === system)?.[1] });
    let done = 0, written = 0;
    for (const object of this.objects.values()) {
      if (!object.attributes().isInstanceDefinitionObject && this.writeObject(object)) ++written;
      send('progress', { share: ++done / this.objects.size });
    }
    if (this.unmeshed === 0) return;
    const text = `${this.unmeshed} of its objects have no stored mesh; show them shaded in Rhino, and save without `
      + '"Save small"';
    if (written === 0) throw new Refusal(text);
    send('warning', { text });
  }

  /** An instance of a block is one object. Returns whether it shows. @param {any} object */
  writeObject(object) {
    const parts = [...this.partsOf(object, IDENTITY, undefined, 0)];
    if (parts.length === 0) return false;
    const attributes = object.attributes(), geometry = object.geometry();
    const block = this.blocks.get(geometry.parentIdefId), kind = block ? 'Block' : geometry.constructor.name;
    const texts = [...geometry.getUserStrings(), ...attributes.getUserStrings()];
    send('object', {
      name: attributes.name || block?.name || kind,
      class: kind,
      source_id: attributes.id,
      container: this.layersOf(attributes).reduceRight((above, layer) => this.layerContainer(layer, above), undefined),
      properties: { 'User text': Object.fromEntries(texts), Block: { Name: block?.name } },
      parts,
    });
    return true;
  }

  /** An object's layer and those above it. @param {any} attributes */
  layersOf(attributes) {
    const chain = /** @type {any[]} */ ([]);
    let layer = this.layers[attributes.layerIndex];
    for (; layer && !chain.includes(layer); layer = this.layersById.get(layer.parentLayerId)) chain.push(layer);
    return chain;
  }

  /**
   * @param {any} object @param {number[]} transform @param {object | undefined} inherited The look of its instance.
   * @param {number} depth @returns {Generator<object>}
   */
  * partsOf(object, transform, inherited, depth) {
    if (depth > DEEPEST) throw new Refusal('its blocks contain themselves');
    const attributes = object.attributes(), geometry = object.geometry();
    if (!geometry || !attributes.visible || this.layersOf(attributes).some((layer) => !layer.visible)) return;
    const look = this.lookOf(attributes, inherited), block = this.blocks.get(geometry.parentIdefId);
    if (!block) {
      const shape = this.meshOf(object);
      // Without coordinates, a texture would paint all in the colour of its corner.
      const shown = shape?.mapped ? look : { ...look, color_map: {} };
      if (shape) yield { mesh: shape.mesh, material: sendMaterial(shown), transform };
      return;
    }
    for (const id of block.getObjectIds().filter((/** @type {string} */ member) => this.objects.has(member))) {
      yield* this.partsOf(this.objects.get(id), product(transform, geometry.xform), look, depth + 1);
    }
  }

  /** The fields of an object's material, or else of its display colour. @param {any} attributes @param {any} parent */
  lookOf(attributes, parent) {
    const { ObjectMaterialSource: materialFrom, ObjectColorSource: colorFrom } = this.rhino;
    const layer = this.layers[attributes.layerIndex] ?? {};
    if (parent && attributes.materialSource === materialFrom.MaterialFromParent) return parent;
    const own = attributes.materialSource === materialFrom.MaterialFromObject;
    const material = this.materials[own ? attributes.materialIndex : layer.renderMaterialIndex];
    if (material) return this.describe(material);
    if (parent && attributes.colorSource === colorFrom.ColorFromParent) return parent;
    const color = srgb((attributes.colorSource !== colorFrom.ColorFromObject && layer.color) || attributes.objectColor);
    // Black is the default, and is meant for lines.
    return { color: color.some(Boolean) ? color : [0.8, 0.8, 0.8], roughness: 0.6 };
  }

  /** @param {any} material */
  describe(material) {
    const picture = material.getBitmapTexture()?.fileName;
    const map = picture ? { texture: this.texture(picture) } : {}, physical = material.physicallyBased();
    if (physical.supported) {
      const { baseColor: { r, g, b }, opacity, roughness, metallic: metalness } = physical;
      return { color: [r, g, b], opacity: Math.max(opacity, 0.15), roughness, metalness, color_map: map };
    }
    // Rhino gives metal and glass a black diffuse colour, and their own as that of what they reflect or let through.
    const tint = material.transparency > 0.5 ? material.transparentColor : material.reflectionColor;
    const isPlain = srgb(material.diffuseColor).some(Boolean) || material.reflectivity + material.transparency < 0.5;
    return {
      color: srgb(isPlain ? material.diffuseColor : tint),
      opacity: Math.max(1 - material.transparency, 0.15),
      roughness: 0.7 - 0.5 * material.shine / 255,
      color_map: map,
    };
  }

  /** One mesh of all of a geometry's faces. Null for curves, text and the like. @param {any} geometry */
  meshFor(geometry) {
    const { Brep, Extrusion, Mesh, MeshType, SubD } = this.rhino;
    if (geometry instanceof Mesh) return geometry;
    if (geometry instanceof SubD) {
      geometry.subdivide(2);
      return Mesh.createFromSubDControlNet(geometry, false);
    }
    if (!(geometry instanceof Brep || geometry instanceof Extrusion)) return null;
    const surfaces = geometry instanceof Brep ? entriesOf(geometry.faces()) : [geometry];
    const meshes = surfaces.map((surface) => surface.getMesh(MeshType.Any));
    if (!meshes.every(Boolean)) ++this.unmeshed;
    const joined = new Mesh();
    for (const mesh of meshes.filter(Boolean)) joined.append(mesh);
    return joined;
  }

  /** @param {any} geometry @returns {{mesh: number, mapped: boolean} | null} */
  writeMesh(geometry) {
    const mesh = this.meshFor(geometry);
    if (!mesh || mesh.faces().count === 0) return null;
    if (mesh.normals().count === 0) mesh.normals().computeNormals();
    const { normal, index, uv, color, vertexCount } = mesh.toThreejsBuffers(false);
    const colors = color && Float32Array.from({ length: 4 * vertexCount },
      (_, place) => (place % 4 === 3 ? 1 : color[place - (place >> 2)]));
    // The buffers have the positions only as floats, which would round survey coordinates.
    const positions = Float64Array.from(mesh.vertices().toPoint3dArray().flat());
    return { mesh: sendMesh({ positions, normals: normal, uvs: uv, colors, triangles: index }), mapped: Boolean(uv) };
  }
}

convert(async () => {
  const rhino = await library('rhino3dm.js')({ wasmBinary: libraryBytes('rhino3dm.wasm') });
  const file = rhino.File3dm.fromByteArray(readFileSync(INPUT));
  if (!file) throw new Refusal('it is damaged or cut off, or from a Rhino later than 8');
  new RhinoWriter(rhino, file).write();
});
