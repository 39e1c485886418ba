import { randomUUID } from "node:crypto";
import { eq } from "drizzle-orm";
import { datasets } from "../../db/schema.ts";
import { openDataset } from "../engine/datasets/dataset.ts";
import type { Derivation } from "../engine/datasets/dataset-index.ts";
import { derive } from "../engine/variables/derived/derived.ts";
import { type Variable, type VariableInfo, variableId } from "../engine/variables/variable.ts";
import { badInput, notFound, quote, TidegateError } from "../errors.ts";
import type { Catalog } from "./catalog.ts";
import { refuseSky, requireDataset, searchWords, writeVariables } from "./datasets.ts";
import { readIndex } from "./index-rows.ts";
import { change, taken } from "./rows.ts";

type Edit = (derived: Derivation[], openWith: (derived: Derivation[]) => Variable[]) => Derivation[];

/** Derivations are part of a dataset's definition, so they outlive a refresh. A change may not break another. */
async function editDerived(catalog: Catalog, datasetId: string, edit: Edit): Promise<VariableInfo[]> {
  refuseSky(datasetId);
  const { regionSetId } = await requireDataset(catalog.db, datasetId);
  const set = regionSetId === undefined ? undefined : await catalog.regionSet(regionSetId);
  return change(catalog.db, async (tx) => {
    const [entry, index] = [await requireDataset(tx, datasetId), await readIndex(tx, datasetId)];
    const openWith = (derived: Derivation[]) =>
      openDataset({ ...index, definition: { ...index.definition, derived } }, set);
    const { derived: before = [] } = index.definition;
    const derived = edit(before, (some) => openWith(some).variables);
    const { variables, problems } = openWith(derived);
    const infos = variables.map(({ info }) => info);
    const wasBroken = new Set(openWith(before).variables.flatMap(({ info }) => (info.problem ? [info.name] : [])));
    const broken = infos.find(({ name, problem }) => problem && !wasBroken.has(name));
    if (broken)
      throw new TidegateError(
        "CONFLICT",
        `${variableId(broken)} depends on it, and would break: ${broken.problem}. Remove that first.`,
      );
    await tx
      .update(datasets)
      .set({
        definition: { ...index.definition, derived },
        problems,
        revision: randomUUID(),
        words: searchWords(entry, index.about.keywords, infos),
      })
      .where(eq(datasets.id, datasetId));
    await writeVariables(tx, datasetId, infos);
    return infos;
  });
}

function partsOf(id: string): [dataset: string, name: string] {
  const [, dataset, name] = /^([^/]+)\/([\p{L}_][\p{L}\d_-]{0,99})$/u.exec(id) ?? [];
  if (name) return [dataset, name];
  throw badInput(
    `${quote(id)} is not of the form dataset/name, with a name of letters, digits, _ and - that starts with a letter.`,
  );
}

export async function deriveVariable(
  catalog: Catalog,
  { id, replace, expression, units, longName }: Omit<Derivation, "name"> & { id: string; replace?: boolean },
): Promise<VariableInfo> {
  const [dataset, name] = partsOf(id);
  const derivation = { name, expression, units, longName };
  const infos = await editDerived(catalog, dataset, (derived, openWith) => {
    const place = derived.findIndex((other) => other.name === name);
    if (place >= 0 && !replace) throw taken("variable", id);
    const inScope = openWith(place < 0 ? derived : derived.slice(0, place));
    if (place < 0 && inScope.some(({ info }) => info.name === name && !info.expression))
      throw new TidegateError("CONFLICT", `The files of ${dataset} already hold ${quote(name)}. Choose another name.`);
    derive(dataset, derivation, inScope);
    return place < 0 ? [...derived, derivation] : derived.with(place, derivation);
  });
  return infos.find((info) => info.name === name) as VariableInfo;
}

export async function removeVariable(catalog: Catalog, id: string): Promise<void> {
  const [dataset, name] = partsOf(id);
  await editDerived(catalog, dataset, (derived) => {
    const names = derived.map((derivation) => derivation.name);
    if (!names.includes(name)) throw notFound("derived variable", name, names, dataset);
    return derived.filter((derivation) => derivation.name !== name);
  });
}
