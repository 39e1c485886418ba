import { badInput, messageOf } from "../../errors.ts";
import { mapInOrder } from "../../in-order.ts";
import type { Store } from "./store.ts";

export type Json = Record<string, unknown>;

export interface ZarrNode {
  /** From the store's root, which is "". */
  path: string;
  attributes: Json;
  /** Its .zarray or zarr.json. Left out for a group. */
  array?: Json;
}

const DEEPEST_GROUP = 4;
// A limit of 40.0 is in unpacked units and one of 40 is not, so the point is kept by quoting it.
const VALID_LIMITS = /(?<!\\)"valid_(min|max|range)"\s*:\s*(\[[^\]"]*\]|[-+\d.e]+)/gi;

async function readJson(store: Store, key: string): Promise<Json | undefined> {
  const bytes = await store.get(key);
  try {
    // Python writes NaN and Infinity bare, which JSON does not allow.
    return (
      bytes &&
      JSON.parse(
        bytes
          .toString()
          .replace(VALID_LIMITS, (limits) => limits.replace(/(?<![\d.])-?\d+\.0(?![\de])/gi, '"$&"'))
          .replace(/"[^"\\]*(?:\\.[^"\\]*)*"|NaN|-?Infinity/g, (token) => (token[0] === '"' ? token : `"${token}"`)),
      )
    );
  } catch (error) {
    throw badInput(`its ${key} is not JSON (${messageOf(error).slice(0, 80)}). Download the store again.`);
  }
}

const within = (path: string, name: string): string => (path ? `${path}/${name}` : name);

const nodeV3 = (path: string, json: Json): ZarrNode => ({
  path,
  attributes: (json.attributes ?? {}) as Json,
  array: json.node_type === "array" ? json : undefined,
});

async function walk(store: Store, path: string, isV3: boolean): Promise<ZarrNode[]> {
  const read = (name: string): Promise<Json | undefined> => readJson(store, within(path, name));
  const own = await (isV3 ? read("zarr.json") : read(".zarray"));
  if (!own && (isV3 || !(await read(".zgroup")))) return [];
  const node = isV3 ? nodeV3(path, own as Json) : { path, attributes: (await read(".zattrs")) ?? {}, array: own };
  if (node.array || path.split("/").length > DEEPEST_GROUP) return [node];
  const below = await mapInOrder((await store.list(path)).sort(), store.costs.readsAtOnce, (name) =>
    walk(store, within(path, name), isV3),
  );
  return [node, ...below.flat()];
}

async function consolidated(store: Store, root: Json | undefined): Promise<ZarrNode[]> {
  if (root) {
    const listed = (root.consolidated_metadata as { metadata?: Record<string, Json> } | undefined)?.metadata;
    return listed ? [nodeV3("", root), ...Object.entries(listed).map(([path, json]) => nodeV3(path, json))] : [];
  }
  const listed = ((await readJson(store, ".zmetadata"))?.metadata ?? {}) as Record<string, Json>;
  const paths = new Set(Object.keys(listed).map((key) => key.replace(/\/?\.z\w+$/, "")));
  return Array.from(paths, (path) => ({
    path,
    attributes: listed[within(path, ".zattrs")] ?? {},
    array: listed[within(path, ".zarray")],
  }));
}

/** The groups and arrays of a Zarr 2 or 3 store. Consolidated metadata can lag, so they serve only where the store is remote. */
export async function readNodes(store: Store, isRemote: boolean): Promise<ZarrNode[]> {
  const root = await readJson(store, "zarr.json");
  let nodes = isRemote ? await consolidated(store, root) : [];
  if (nodes.length === 0) nodes = await walk(store, "", !!root);
  if (nodes.some(({ path, array }) => array && path))
    return nodes.filter(({ path }) => !path.split("/").includes(".."));
  throw badInput(
    nodes.length === 0
      ? "it is not a Zarr store: it has no zarr.json, .zmetadata or .zgroup."
      : "no arrays are found in this Zarr store. Name the group that holds a variable and its coordinates; over HTTP it needs consolidated metadata (zarr.consolidate_metadata).",
  );
}
