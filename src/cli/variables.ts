import { existsSync } from "node:fs";
import { basename } from "node:path";
import { getOrCreate } from "../arrays.ts";
import { type Dataset, openDataset } from "../engine/datasets/dataset.ts";
import { indexDataset } from "../engine/datasets/indexing.ts";
import type { RegionSet } from "../engine/regions/region.ts";
import { derive } from "../engine/variables/derived/derived.ts";
import { SKY_VARIABLES } from "../engine/variables/sky.ts";
import { type Variable, variableId, variableNamed } from "../engine/variables/variable.ts";
import { badInput, notFound, shortList } from "../errors.ts";
import { displayName, isRemote } from "../sources/address.ts";
import { prepareToOpen } from "../sources/open.ts";
import type { Invocation } from "./invocation.ts";
import { readingOf, type SourceOptions } from "./source-options.ts";
import { progress } from "./terminal.ts";

/** Stands in for a dataset's id in messages and column names. */
export function idFor(source: string, taken: Set<string>): string {
  const stem =
    basename(displayName(source))
      .replace(/\.\w+(\.gz)?$/, "")
      .replace(/[^\p{L}\d.-]+/gu, "_")
      .replace(/^_|_$/g, "") || "files";
  let id = stem;
  for (let count = 2; taken.has(id); count++) id = `${stem}_${count}`;
  taken.add(id);
  return id;
}

function pick(dataset: Dataset, source: string, name: string): Variable {
  const { variables } = dataset;
  const names = variables.map(({ info }) => info.name);
  if (name === "" && variables.length > 1)
    throw badInput(
      `Say which variable of ${source} you want, as in ${source}#${names[0]}. It has ${shortList(names, 40)}.`,
    );
  const variable = name === "" ? variables[0] : variableNamed(variables, name);
  const [, label, expression] = /^([\w.-]+)\s*=(?!=)(.+)$/s.exec(name) ?? [];
  if (!variable && expression)
    return derive(variables[0]?.info.dataset ?? source, { name: label, expression }, variables);
  if (!variable) throw notFound("variable", name, names, source);
  return variable;
}

/** Opens dataset/variable from the catalog, and source#variable without it. A table's rows may describe the regions of `set`. */
export async function openVariables(
  invocation: Invocation,
  references: string[],
  options: SourceOptions & { mesh?: string },
  set: RegionSet | undefined,
): Promise<Variable[]> {
  const ids = new Set(
    references.filter((reference) => !reference.includes("#")).map((reference) => reference.split("/")[0]),
  );
  const opened = new Map<string, Promise<Dataset>>();
  const open = async (source: string): Promise<Dataset> => {
    const regions = set && { id: set.id, names: set.regions.map(({ name }) => name), optional: true };
    const definition = {
      id: idFor(source, ids),
      sources: [source, ...(options.mesh ? [options.mesh] : [])],
      ...readingOf(options),
    };
    return openDataset(
      await indexDataset(definition, { access: invocation.access, regions, onProgress: progress() }),
      set,
    );
  };
  const variables: Variable[] = [];
  for (const reference of references) {
    const isSource = existsSync(reference) || (isRemote(reference) && !reference.includes("#"));
    const mark = isSource ? reference.length : reference.lastIndexOf("#");
    const source = reference.slice(0, mark);
    const sky = SKY_VARIABLES.find(({ info }) => variableId(info) === reference);
    if (sky) variables.push(sky);
    else if (mark < 0) variables.push(await (await invocation.catalog()).variable(reference));
    else
      variables.push(
        pick(
          await getOrCreate(opened, source, () => open(source)),
          isRemote(source) ? displayName(source) : source,
          reference.slice(mark + 1),
        ),
      );
  }
  const hasReadingFlags = options.missingValues ?? options.pattern ?? options.variable ?? options.regionColumn;
  if (opened.size === 0 && hasReadingFlags)
    throw badInput(
      "Flags for reading files apply to file#variable. For a dataset of the catalog, give them to: tidegate add --replace",
    );
  return variables;
}

/** Lets the reader of a source start up on another core, while this one reads regions or rows. */
export const prepareReader = ({ access }: Invocation, [reference]: string[]): Promise<void> =>
  prepareToOpen(reference.split("#")[0], access);
