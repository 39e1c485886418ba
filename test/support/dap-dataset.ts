// This file builds DAP2 replies from the specification, and shares no code with Tidegate's OPeNDAP client.
//
// A dataset maps names to variables. A variable has a DAP `type`, its `dimensions` with their sizes, a function `at`
// from indices to the value, and its attributes as `das` text. With `isPlain` it is served as an array, not as a grid.

const indicesBelow = (length) => Array.from({ length }, (_, i) => i);

/**
 * Returns a dataset like the ramp fixture, whose temp is 100 * (first + step) + 10 * row + column, packed as Int16.
 * `days` are the time steps, in days since 2010-01-01.
 */
export function rampDataset(days, { first = 0, columns = 4, rows = 3, west = 0 } = {}) {
  return {
    time: {
      type: "Float64",
      dimensions: { time: days.length },
      at: (i) => days[i],
      das: 'String units "days since 2010-01-01";',
    },
    lat: { type: "Float32", dimensions: { lat: rows }, at: (j) => 40.5 + j, das: 'String units "degrees_north";' },
    lon: {
      type: "Float32",
      dimensions: { lon: columns },
      at: (i) => west + 0.5 + i,
      das: 'String units "degrees_east";',
    },
    temp: {
      type: "Int16",
      dimensions: { time: days.length, lat: rows, lon: columns },
      at: (t, j, i) => 100 * (first + t) + 10 * j + i - 1000,
      das: 'Float32 add_offset 1000; Int16 _FillValue -32000; String units "degC";',
    },
  };
}

/**
 * Returns FVCOM output on a square lattice of `side` by `side` nodes, with 64 nodes to the degree, in water 10 m deep.
 * Its temp is longitude + layer + 100 * step.
 */
export function meshDataset(side) {
  const node = side * side;
  const squaresPerRow = side - 1;
  const lonOf = (n) => (n % side) / 64;
  const float = (dimensions, at, das = "") => ({ type: "Float32", dimensions, at, das, isPlain: true });
  // Each square of the lattice is two triangles. FVCOM numbers their corner nodes from 1.
  const corner = (k, element) => {
    const square = element >> 1;
    return 1 + square + Math.floor(square / squaresPerRow) + [0, side + 1, element % 2 ? side : 1][k];
  };
  return {
    lon: float({ node }, lonOf, 'String units "degrees_east";'),
    lat: float({ node }, (n) => Math.floor(n / side) / 64, 'String units "degrees_north";'),
    nv: { ...float({ three: 3, nele: 2 * squaresPerRow * squaresPerRow }, corner), type: "Int32" },
    time: float({ time: 3 }, (t) => 60431 + (5 + t + 7 / 60) / 24, 'String units "days since 1858-11-17";'),
    Times: { ...float({ time: 3 }, (t) => `2024-05-01T0${5 + t}:07:00${t ? ".000000" : ""}`), type: "String" },
    siglay: float({ siglay: 2, node }, (k) => -0.25 - k / 2),
    h: float({ node }, () => 10),
    zeta: float({ time: 3, node }, () => 0),
    temp: float({ time: 3, siglay: 2, node }, (t, k, n) => lonOf(n) + k + 100 * t),
  };
}

function xdrText(text) {
  const bytes = Buffer.alloc(4 + 4 * Math.ceil(text.length / 4));
  bytes.writeUInt32BE(text.length);
  bytes.write(text, 4);
  return bytes;
}

/** Returns the DDS declaration of a variable. `indices` lists the selected indices along each dimension. */
function declare(name, { type, dimensions }, indices) {
  return `${type} ${name}${Object.keys(dimensions)
    .map((dimension, axis) => `[${dimension} = ${indices[axis].length}]`)
    .join("")};`;
}

/** Returns a variable's values at the selected indices, with the last dimension varying fastest. */
function selectValues({ at }, indices) {
  const values = [];
  const position = [];
  const visit = (axis) => {
    if (axis === indices.length) return values.push(at(...position));
    for (const index of indices[axis]) {
      position[axis] = index;
      visit(axis + 1);
    }
  };
  visit(0);
  return values;
}

/** Encodes the selected values of a variable as an XDR array. */
function xdr(variable, indices) {
  const { type } = variable;
  const values = selectValues(variable, indices);
  if (type === "String") {
    const length = Buffer.alloc(4);
    length.writeUInt32BE(values.length);
    return Buffer.concat([length, ...values.map(xdrText)]);
  }
  // XDR widens every integer to four bytes, and DAP2 states the length of a numeric array twice.
  const size = type === "Float64" ? 8 : 4;
  const write = { Float64: "writeDoubleBE", Float32: "writeFloatBE" }[type] ?? "writeInt32BE";
  const bytes = Buffer.alloc(8 + size * values.length);
  bytes.writeUInt32BE(values.length, 0);
  bytes.writeUInt32BE(values.length, 4);
  for (const [i, value] of values.entries()) bytes[write](value, 8 + size * i);
  return bytes;
}

/** Answers one projection, such as temp[0:2][1][1], with its `dds` text, its `size` in values and its `data`. */
function project(dataset, projection, gridAs) {
  const path = projection.split("[")[0].split(".");
  const name = path.at(-1);
  const variable = dataset[name];
  const ranges = [...projection.matchAll(/\[([\d:]+)\]/g)].map(([, range]) => range.split(":").map(Number));
  const indices = Object.values(variable.dimensions).map((size, axis) => {
    const range = ranges[axis] ?? [0, size - 1];
    if (range.at(-1) >= size) throw new RangeError(`index beyond ${name}`);
    const stride = range.length === 3 ? range[1] : 1;
    return indicesBelow(Math.floor((range.at(-1) - range[0]) / stride) + 1).map((i) => range[0] + i * stride);
  });
  const array = declare(name, variable, indices);
  let form = gridAs;
  if (indices.length === 1 || variable.isPlain) form = "array";
  else if (path.length === 1) form = "grid";
  // A grid carries the coordinates of its dimensions, which DAP2 calls maps.
  const mapNames = form === "grid" ? Object.keys(variable.dimensions) : [];
  const mapDeclarations = mapNames.map((map, axis) => declare(map, dataset[map], [indices[axis]]));
  return {
    dds: {
      array,
      structure: `Structure { ${array} } ${name};`,
      grid: `Grid {\n ARRAY: ${array}\n MAPS: ${mapDeclarations.join(" ")}\n} ${name};`,
    }[form],
    size: indices.reduce((total, { length }) => total * length, 1),
    data: () =>
      Buffer.concat([xdr(variable, indices), ...mapNames.map((map, axis) => xdr(dataset[map], [indices[axis]]))]),
  };
}

/**
 * Answers a request for a dataset's das, dds or dods. Servers differ in how they answer a request for only the array of
 * a grid, and `gridAs` chooses among "structure", "array" and "grid".
 */
export function dapReply(dataset, suffix, query, gridAs = "structure") {
  if (suffix === "das") {
    const blocks = Object.entries(dataset).map(([name, { das }]) => `  ${name} { ${das} }\n`);
    return {
      size: 0,
      body: () => `Attributes {\n${blocks.join("")}  NC_GLOBAL { String title "A \\"served\\" ramp"; }\n}\n`,
    };
  }
  const parts = (query ? query.split(",") : Object.keys(dataset)).map((text) => project(dataset, text, gridAs));
  const dds = `Dataset {\n${parts.map((part) => `  ${part.dds}\n`).join("")}} ramp;\n`;
  if (suffix === "dds") return { size: 0, body: () => dds };
  return {
    size: parts[0].size,
    body: () => Buffer.concat([Buffer.from(`${dds}Data:\n`), ...parts.map(({ data }) => data())]),
  };
}
