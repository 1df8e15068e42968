// A house in IFC and a machine in STEP, written from a few numbers so that their true sizes are known.

/** Collects the numbered lines of an ISO 10303-21 file, which both formats are. */
function exchangeFile(schema) {
  const lines = [];
  return {
    add: (entity) => `#${lines.push(`#${lines.length + 1}=${entity};`)}`,
    text: () =>
      "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION((''),'2;1');\n" +
      "FILE_NAME('','2024-01-01T00:00:00',(''),(''),'','','');\n" +
      `FILE_SCHEMA(('${schema}'));\nENDSEC;\nDATA;\n${lines.join('\n')}\nENDSEC;\nEND-ISO-10303-21;\n`,
  };
}

const real = (value) => value.toFixed(4);
const reals = (...values) => `(${values.map(real)})`;

export const BEDROOM_DOOR_ID = '2Bedroom0door000000$00';

/** The corners of the house's one named room, which is the east half of the ground floor. */
export const PANTRY = [
  [5.05, 0.2, 0],
  [9.8, 7.8, 2.8],
];

/** The boxes of one storey, 10 m by 8 m, split at x = 5 by a wall with a door: [class, name, low, high]. */
function storeyBoxes(innerDoor, hasEntrance) {
  const south = hasEntrance
    ? [
        ['WALL', 'South wall, west', [0, 0, 0], [2, 0.2, 2.8]],
        ['WALL', 'South wall, east', [3, 0, 0], [10, 0.2, 2.8]],
        ['WALL', 'South lintel', [2, 0, 2.1], [3, 0.2, 2.8]],
        ['DOOR', 'Front door', [2, 0.05, 0], [3, 0.1, 2.1]],
      ]
    : [['WALL', 'South wall', [0, 0, 0], [10, 0.2, 2.8]]];
  return [
    ['SLAB', 'Floor', [0, 0, -0.2], [10, 8, 0]],
    ...south,
    ['WALL', 'North wall', [0, 7.8, 0], [10, 8, 2.8]],
    ['WALL', 'West wall', [0, 0.2, 0], [0.2, 7.8, 2.8]],
    ['WALL', 'East wall', [9.8, 0.2, 0], [10, 7.8, 2.8]],
    ['WALL', 'Partition, south', [4.95, 0.2, 0], [5.05, 3.5, 2.8]],
    ['WALL', 'Partition, north', [4.95, 4.5, 0], [5.05, 7.8, 2.8]],
    ['WALL', 'Partition lintel', [4.95, 3.5, 2.1], [5.05, 4.5, 2.8]],
    ['DOOR', innerDoor, [4.98, 3.5, 0], [5.02, 4.5, 2.1]],
  ];
}

/** Two storeys, 3 m apart. Its doors are red, and have a fire rating. */
export function ifcHouse() {
  const { add, text } = exchangeFile('IFC4');
  let count = 0;
  const rooted = (type, name, rest, id = `1${String(++count).padStart(21, '0')}`) =>
    add(`IFC${type}('${id}',$,'${name}',$,${rest})`);
  const axes = (...point) => add(`IFCAXIS2PLACEMENT3D(${add(`IFCCARTESIANPOINT(${reals(...point)})`)},$,$)`);
  const placed = (...point) => add(`IFCLOCALPLACEMENT($,${axes(...point)})`);
  const context = add(`IFCGEOMETRICREPRESENTATIONCONTEXT($,'Model',3,1.E-05,${axes(0, 0, 0)},$)`);
  const units = add(`IFCUNITASSIGNMENT((${add('IFCSIUNIT(*,.LENGTHUNIT.,$,.METRE.)')}))`);
  const shading = add(`IFCSURFACESTYLESHADING(${add('IFCCOLOURRGB($,1.,0.,0.)')},0.)`);
  const red = add(`IFCSURFACESTYLE('Red',.BOTH.,(${shading}))`);
  const rating = add("IFCPROPERTYSINGLEVALUE('FireRating',$,IFCLABEL('EI 30'),$)");
  const doorProperties = rooted('PROPERTYSET', 'Pset_DoorCommon', `(${rating})`);

  const product = ([type, name, low, high], elevation) => {
    const [width, depth, height] = high.map((value, axis) => value - low[axis]);
    const middle = add(`IFCAXIS2PLACEMENT2D(${add(`IFCCARTESIANPOINT(${reals(width / 2, depth / 2)})`)},$)`);
    const profile = add(`IFCRECTANGLEPROFILEDEF(.AREA.,$,${middle},${real(width)},${real(depth)})`);
    const up = add('IFCDIRECTION((0.,0.,1.))');
    const solid = add(`IFCEXTRUDEDAREASOLID(${profile},${axes(0, 0, 0)},${up},${real(height)})`);
    const body = add(`IFCSHAPEREPRESENTATION(${context},'Body','SweptSolid',(${solid}))`);
    const shape = add(`IFCPRODUCTDEFINITIONSHAPE($,$,(${body}))`);
    const common = `$,${placed(low[0], low[1], low[2] + elevation)},${shape},$`;
    if (type === 'SPACE') return rooted(type, name, `${common},.ELEMENT.,$,$`);
    if (type !== 'DOOR') return rooted(type, name, `${common},$`);
    add(`IFCSTYLEDITEM(${solid},(${red}),$)`);
    const door = rooted(type, name, `${common},$,$,$,$,$`, name === 'Bedroom door' ? BEDROOM_DOOR_ID : undefined);
    rooted('RELDEFINESBYPROPERTIES', '', `(${door}),${doorProperties}`);
    return door;
  };
  const storey = (name, elevation, boxes) => {
    const made = rooted('BUILDINGSTOREY', name, `$,${placed(0, 0, elevation)},$,$,.ELEMENT.,${real(elevation)}`);
    rooted('RELCONTAINEDINSPATIALSTRUCTURE', '', `(${boxes.map((box) => product(box, elevation))}),${made}`);
    return made;
  };
  const storeys = [
    storey('Ground floor', 0, storeyBoxes('Kitchen door', true)),
    storey('Upper floor', 3, [...storeyBoxes('Bedroom door', false), ['SLAB', 'Roof', [0, 0, 2.8], [10, 8, 3]]]),
  ];
  rooted('RELAGGREGATES', '', `${storeys[0]},(${product(['SPACE', 'Pantry', ...PANTRY], 0)})`);
  const project = rooted('PROJECT', 'Project', `$,$,$,(${context}),${units}`);
  const site = rooted('SITE', 'Plot', `$,${placed(0, 0, 0)},$,$,.ELEMENT.,$,$,$,$,$`);
  const building = rooted('BUILDING', 'House', `$,${placed(0, 0, 0)},$,$,.ELEMENT.,$,$,$`);
  rooted('RELAGGREGATES', '', `${project},(${site})`);
  rooted('RELAGGREGATES', '', `${site},(${building})`);
  rooted('RELAGGREGATES', '', `${building},(${storeys})`);
  return { 'house.ifc': text() };
}

/** In millimetres. */
export const BUSH = { outside: 20, bore: 8.35, length: 12 };

/** A bush inside a longer housing, both of them tubes about the z axis. */
export function stepMachine() {
  const { add, text } = exchangeFile('AUTOMOTIVE_DESIGN');
  const point = (...at) => add(`CARTESIAN_POINT('',${reals(...at)})`);
  const [zAxis, xAxis] = ['0.,0.,1.', '1.,0.,0.'].map((direction) => add(`DIRECTION('',(${direction}))`));
  const axes = (z) => add(`AXIS2_PLACEMENT_3D('',${point(0, 0, z)},${zAxis},${xAxis})`);
  const units = [
    '(LENGTH_UNIT() NAMED_UNIT(*) SI_UNIT(.MILLI.,.METRE.))',
    '(NAMED_UNIT(*) PLANE_ANGLE_UNIT() SI_UNIT($,.RADIAN.))',
    '(NAMED_UNIT(*) SI_UNIT($,.STERADIAN.) SOLID_ANGLE_UNIT())',
  ].map(add);
  const space = add(
    `(GEOMETRIC_REPRESENTATION_CONTEXT(3) GLOBAL_UNIT_ASSIGNED_CONTEXT((${units})) REPRESENTATION_CONTEXT('',''))`,
  );
  const application = add("APPLICATION_CONTEXT('mechanical design')");

  const rim = (diameter, z) => {
    const vertex = add(`VERTEX_POINT('',${point(diameter / 2, 0, z)})`);
    return add(`EDGE_CURVE('',${vertex},${vertex},${add(`CIRCLE('',${axes(z)},${real(diameter / 2)})`)},.T.)`);
  };
  const bound = (edge, sense) =>
    add(`FACE_BOUND('',${add(`EDGE_LOOP('',(${add(`ORIENTED_EDGE('',*,*,${edge},${sense})`)}))`)},.T.)`);
  /** Seen from outside the solid, a face lies to the left of `forward`, and to the right of `backward`. */
  const face = (surface, forward, backward, sense) =>
    add(`ADVANCED_FACE('',(${bound(forward, '.T.')},${bound(backward, '.F.')}),${add(surface)},${sense})`);
  const tube = (name, { outside, bore, length }) => {
    const ends = [-length / 2, length / 2];
    const [outer, inner] = [outside, bore].map((diameter) => ends.map((z) => rim(diameter, z)));
    const faces = [
      face(`CYLINDRICAL_SURFACE('',${axes(0)},${real(outside / 2)})`, outer[0], outer[1], '.T.'),
      face(`CYLINDRICAL_SURFACE('',${axes(0)},${real(bore / 2)})`, inner[1], inner[0], '.F.'),
      face(`PLANE('',${axes(ends[0])})`, inner[0], outer[0], '.F.'),
      face(`PLANE('',${axes(ends[1])})`, outer[1], inner[1], '.T.'),
    ];
    const solid = add(`MANIFOLD_SOLID_BREP('${name}',${add(`CLOSED_SHELL('',(${faces}))`)})`);
    const product = add(`PRODUCT('${name}','${name}','',(${add(`PRODUCT_CONTEXT('',${application},'mechanical')`)}))`);
    const formation = add(`PRODUCT_DEFINITION_FORMATION('','',${product})`);
    const stage = add(`PRODUCT_DEFINITION_CONTEXT('part definition',${application},'design')`);
    const shape = add(
      `PRODUCT_DEFINITION_SHAPE('','',${add(`PRODUCT_DEFINITION('design','',${formation},${stage})`)})`,
    );
    const geometry = add(`ADVANCED_BREP_SHAPE_REPRESENTATION('',(${axes(0)},${solid}),${space})`);
    add(`SHAPE_DEFINITION_REPRESENTATION(${shape},${geometry})`);
  };
  tube('Housing', { outside: 40, bore: BUSH.outside, length: 60 });
  tube('Bush', BUSH);
  return { 'machine.step': text() };
}
