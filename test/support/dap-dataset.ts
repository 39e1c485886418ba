// DAP2 replies, written from the specification and sharing no code with the client.

const count = (length) => Array.from({ length }, (_, i) => i);

/** The fixtures' ramp, 100 * step + 10 * row + column, as packed Int16. `days` count from 2010-01-01. */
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

/** FVCOM on a lattice of 64 nodes to the degree, 10 m deep. temp is longitude + layer + 100 * step. */
export function meshDataset(side) {
  const [node, squares] = [side * side, side - 1];
  const lonOf = (n) => (n % side) / 64;
  const float = (dimensions, at, das = "") => ({ type: "Float32", dimensions, at, das, isPlain: true });
  const corner = (k, element) => {
    const square = element >> 1;
    return 1 + square + Math.floor(square / squares) + [0, side + 1, element % 2 ? side : 1][k];
  };
  return {
    lon: float({ node }, lonOf, 'String units "degrees_east";'),
    lat: float({ node }, (n) => Math.floor(n / side) / 64, 'String units "degrees_north";'),
    nv: { ...float({ three: 3, nele: 2 * squares * squares }, corner), type: "Int32" },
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

function declare(name, { type, dimensions }, indices) {
  return `${type} ${name}${Object.keys(dimensions)
    .map((dimension, axis) => `[${dimension} = ${indices[axis].length}]`)
    .join("")};`;
}

function xdr({ type, at }, indices) {
  const values = indices
    .reduce((tuples, axis) => tuples.flatMap((tuple) => axis.map((i) => [...tuple, i])), [[]])
    .map((tuple) => at(...tuple));
  if (type === "String") {
    const length = Buffer.alloc(4);
    length.writeUInt32BE(values.length);
    return Buffer.concat([length, ...values.map(xdrText)]);
  }
  const [size, write] = { Float64: [8, "writeDoubleBE"], Float32: [4, "writeFloatBE"] }[type] ?? [4, "writeInt32BE"];
  const bytes = Buffer.alloc(8 + size * values.length);
  bytes.writeUInt32BE(values.length, 0);
  bytes.writeUInt32BE(values.length, 4);
  for (const [i, value] of values.entries()) bytes[write](value, 8 + size * i);
  return bytes;
}

function project(dataset, text, gridAs) {
  const path = text.split("[")[0].split(".");
  const name = path.at(-1);
  const variable = dataset[name];
  const ranges = [...text.matchAll(/\[([\d:]+)\]/g)].map(([, range]) => range.split(":").map(Number));
  const indices = Object.values(variable.dimensions).map((size, axis) => {
    const range = ranges[axis] ?? [0, size - 1];
    if (range.at(-1) >= size) throw new RangeError(`index beyond ${name}`);
    const stride = range.length === 3 ? range[1] : 1;
    return count(Math.floor((range.at(-1) - range[0]) / stride) + 1).map((i) => range[0] + i * stride);
  });
  const array = declare(name, variable, indices);
  const form = indices.length === 1 || variable.isPlain ? "array" : path.length === 1 ? "grid" : gridAs;
  const maps =
    form === "grid" ? Object.keys(variable.dimensions).map((map, axis) => [map, dataset[map], [indices[axis]]]) : [];
  return {
    dds: {
      array,
      structure: `Structure { ${array} } ${name};`,
      grid: `Grid {\n ARRAY: ${array}\n MAPS: ${maps.map((map) => declare(...map)).join(" ")}\n} ${name};`,
    }[form],
    size: indices.reduce((total, { length }) => total * length, 1),
    data: () => Buffer.concat([xdr(variable, indices), ...maps.map(([, map, own]) => xdr(map, own))]),
  };
}

/** `gridAs` is how a server answers for a grid's array alone: as a structure, a bare array, or the whole grid. */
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
