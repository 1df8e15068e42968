// The attributes, type, materials, property sets and quantities of IFC's products.
import { IFC, listOf, textOf } from './ifc_file.js';

/** @typedef {import('./ifc_file.js').IfcFile} IfcFile */

/** Entities may refer to each other in a circle. */
const DEEPEST = 4;
/** Sets are often shared by a run of products. This many are remembered. */
const MOST_REMEMBERED = 20000;

/** @param {any} value */
const single = (value) => (Array.isArray(value) && value.length === 1 ? value[0] : value);

/** The position of what leads on to a material, in each entity that stands between a product and its materials. */
const TOWARDS_MATERIAL = new Map([
  [IFC.IFCMATERIALLIST, 0], [IFC.IFCMATERIALLAYERSETUSAGE, 0], [IFC.IFCMATERIALLAYERSET, 0], [IFC.IFCMATERIALLAYER, 0],
  [IFC.IFCMATERIALLAYERWITHOFFSETS, 0], [IFC.IFCMATERIALPROFILESETUSAGE, 0], [IFC.IFCMATERIALPROFILESET, 2],
  [IFC.IFCMATERIALPROFILE, 2], [IFC.IFCMATERIALCONSTITUENTSET, 2], [IFC.IFCMATERIALCONSTITUENT, 2],
]);

export class IfcProperties {
  /** @param {IfcFile} file */
  constructor(file) {
    this.file = file;
    this.sets = file.relations(IFC.IFCRELDEFINESBYPROPERTIES, 4, 5);
    this.types = file.relations(IFC.IFCRELDEFINESBYTYPE, 4, 5);
    this.materials = file.relations(IFC.IFCRELASSOCIATESMATERIAL, 4, 5);
    this.classifications = file.relations(IFC.IFCRELASSOCIATESCLASSIFICATION, 4, 5);
    /** @type {Map<number, [string, object]>} */
    this.remembered = new Map();
  }

  /** A product's own sets override those of its type. @param {number} id @returns {Record<string, object>} */
  of(id) {
    const typeId = this.types.get(id)?.[0];
    const type = this.file.values(typeId);
    const groups = Object.create(null);
    groups.Product = this.attributes(id, typeId, type);
    for (const set of [...listOf(type[5]), ...this.sets.get(id) ?? []]) {
      const [name, properties] = this.set(set);
      groups[name] = { ...groups[name], ...properties };
    }
    return groups;
  }

  /** @param {number} id @param {number | undefined} typeId @param {any[]} type */
  attributes(id, typeId, type) {
    const { type: kind, values } = this.file.entity(id);
    const materials = (this.materials.get(id) ?? this.materials.get(typeId) ?? [])
      .flatMap((material) => this.materialNames(material, 0));
    const classes = (this.classifications.get(id) ?? [])
      .map((reference) => this.file.values(reference).slice(1, 3).map(textOf).join(' ').trim());
    const found = {
      Type: textOf(type[2]) || textOf(values[4]),
      Material: [...new Set(materials)].join(', '),
      Classification: classes.filter(Boolean).join(', '),
      Description: textOf(values[3]),
      [this.file.api.IsIfcElement(kind) && kind !== IFC.IFCSPACE ? 'Tag' : 'LongName']: textOf(values[7]),
    };
    return Object.fromEntries(Object.entries(found).filter(([, text]) => text));
  }

  /** @param {number} id @param {number} depth @returns {string[]} */
  materialNames(id, depth) {
    const { type, values } = this.file.entity(id);
    if (type === IFC.IFCMATERIAL) return [textOf(values[0])];
    if (!TOWARDS_MATERIAL.has(type) || depth > DEEPEST) return [];
    return listOf(values[TOWARDS_MATERIAL.get(type)]).flatMap((inner) => this.materialNames(inner, depth + 1));
  }

  /** The name and the members of a set of properties or quantities. @param {number} id @returns {[string, object]} */
  set(id) {
    if (this.remembered.has(id)) return this.remembered.get(id);
    if (this.remembered.size >= MOST_REMEMBERED) this.remembered.clear();
    const { type, values } = this.file.entity(id);
    const members = { [IFC.IFCPROPERTYSET]: values[4], [IFC.IFCELEMENTQUANTITY]: values[5] }[type];
    this.remembered.set(id, [textOf(values[2]) || 'Unnamed set', this.members(members, 0)]);
    return this.remembered.get(id);
  }

  /** @param {any} ids @param {number} depth @returns {object} */
  members(ids, depth) {
    return Object.fromEntries(listOf(depth > DEEPEST ? null : ids).map((id) => {
      const { type, values } = this.file.entity(id);
      return [textOf(values[0]), this.value(type, values, depth)];
    }));
  }

  /** @param {number} type @param {any[]} values @param {number} depth @returns {unknown} */
  value(type, values, depth) {
    switch (type) {
      case IFC.IFCPROPERTYSINGLEVALUE:
      case IFC.IFCPROPERTYENUMERATEDVALUE:
      case IFC.IFCPROPERTYLISTVALUE:
        return single(values[2]);
      case IFC.IFCPROPERTYBOUNDEDVALUE:
        return { lower: values[3], upper: values[2] };
      case IFC.IFCCOMPLEXPROPERTY:
        return this.members(values[3], depth + 1);
      case IFC.IFCPHYSICALCOMPLEXQUANTITY:
        return this.members(values[2], depth + 1);
      default:
        return type && this.file.className(type).startsWith('IfcQuantity') ? values[3] : null;
    }
  }
}
