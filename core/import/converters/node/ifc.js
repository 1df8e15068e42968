// The converter for IFC 2x3, 4 and 4x3. Each product with a body is an object; what holds products is a container.
import { IFC, IfcFile, textOf } from './ifc_file.js';
import { formerObjects } from './ifc_former.js';
import { IfcProperties } from './ifc_properties.js';
import { IfcShapes } from './ifc_shapes.js';
import { convert, once, send } from './records.js';

const NOT_DRAWN = /^Ifc(Space|ExternalSpatial.*|Opening.*|VoidingFeature|VirtualElement|Annotation|Grid)$/;
const DEEPEST = 100;
const MOST_NAMED = 5;

class IfcWriter {
  /** @param {IfcFile} file */
  constructor(file) {
    this.file = file;
    this.shapes = new IfcShapes(file);
    this.properties = new IfcProperties(file);
    this.lengthUnit = file.lengthUnit();
    this.holders = new Map([
      ...file.relations(IFC.IFCRELCONTAINEDINSPATIALSTRUCTURE, 4, 5), ...file.relations(IFC.IFCRELAGGREGATES, 5, 4)]);
    this.projects = new Set(file.all(IFC.IFCPROJECT));
    this.formerOf = formerObjects(file, (id) => this.ancestors(id));
    this.container = once((id, parent) => send('container', { ...this.identity(id), ...this.place(id), parent }));
  }

  write() {
    // Version 0.1 kept the file's unit. It read only IFC 2x3, so other files have no edits to scale.
    send('model', { unit: 1, former_scale: this.file.schema.startsWith('IFC2X') ? this.lengthUnit : 1 });
    for (const type of [IFC.IFCBUILDINGSTOREY, IFC.IFCSPACE]) {
      for (const id of this.file.all(type)) this.innermost([id, ...this.ancestors(id)]);
    }
    const products = this.file.all(IFC.IFCPRODUCT).sort((a, b) => a - b), failed = /** @type {number[]} */ ([]);
    products.forEach((id, index) => {
      if (!this.writeProduct(id)) failed.push(id);
      if (index % 16 === 0) send('progress', { share: 0.1 + 0.9 * index / products.length });
    });
    if (failed.length === 0) return;
    const names = failed.slice(0, MOST_NAMED).map((id) => `#${id} ${textOf(this.file.values(id)[2])}`.trim());
    if (failed.length > MOST_NAMED) names.push('...');
    send('warning', { text: `${failed.length} of its products could not be built: ${names.join(', ')}` });
  }

  /** Returns false if it should have a shape and has none. @param {number} id */
  writeProduct(id) {
    const { type, values } = this.file.entity(id), className = this.file.className(type), shape = values[6];
    if (!shape || NOT_DRAWN.test(className)) return type !== 0;
    const parts = this.shapes.parts(id, className);
    if (parts.length === 0) return !this.shapes.hasBody(shape);
    const container = this.innermost(this.ancestors(id));
    send('object', { ...this.identity(id), parts, container, former: this.formerOf(id) });
    return true;
  }

  /** What holds a product, innermost first, without the project. @param {number} id */
  ancestors(id) {
    const chain = /** @type {number[]} */ ([]);
    for (let next = this.holders.get(id)?.[0]; next && !this.projects.has(next); next = this.holders.get(next)?.[0]) {
      if (next === id || chain.includes(next) || chain.length === DEEPEST || !this.file.entity(next).type) break;
      chain.push(next);
    }
    return chain;
  }

  /** Sends the containers of a chain, and returns the number of its first. @param {number[]} chain */
  innermost(chain) {
    return chain.reduceRight((parent, id) => this.container(id, parent), undefined);
  }

  /** @param {number} id */
  identity(id) {
    const { type, values } = this.file.entity(id), className = this.file.className(type);
    // A room's name is mostly its number, and its long name says what it is.
    const names = new Set([textOf(values[2]), type === IFC.IFCSPACE ? textOf(values[7]) : '']);
    const name = [...names].filter(Boolean).join(' ') || className.slice('Ifc'.length);
    return { name, class: className, source_id: textOf(values[0]), properties: this.properties.of(id) };
  }

  /** What is special to a room or a storey. @param {number} id */
  place(id) {
    const { type, values } = this.file.entity(id);
    if (type === IFC.IFCSPACE) return { kind: 'room', ...this.shapes.bounds(id) };
    if (type !== IFC.IFCBUILDINGSTOREY) return {};
    const placed = this.file.entity(values[5]).type === IFC.IFCLOCALPLACEMENT;
    const height = placed ? this.file.api.GetWorldTransformMatrix(this.file.model, values[5])[14] : 0;
    // Some programs place every storey at 0, and give only its elevation.
    return { kind: 'storey', elevation: (height || Number(values[9])) * this.lengthUnit };
  }
}

convert(async () => new IfcWriter(await IfcFile.open()).write());
