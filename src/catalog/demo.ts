import { existsSync, readFileSync } from "node:fs";
import type { About } from "../cf/about.ts";
import type { DatasetDefinition } from "../engine/datasets/dataset-index.ts";
import type { RegionSetDefinition } from "../engine/regions/build-regions.ts";
import { TidegateError } from "../errors.ts";
import { packagePath } from "../package-root.ts";
import { createAccess } from "../sources/access.ts";
import type { Catalog } from "./catalog.ts";
import { findDatasets } from "./datasets.ts";

interface Manifest {
  regionSets: (RegionSetDefinition & About & { source: string })[];
  datasets: DatasetDefinition[];
}

const inDemo = (file: string): string => packagePath("demo", "data", file);

const unlessTaken = (error: unknown): void => {
  if (!(error instanceof TidegateError && error.code === "CONFLICT")) throw error;
};

/** Adds what is not there yet. It never replaces a user's entry of the same id. */
export async function loadDemo(catalog: Catalog): Promise<void> {
  const { regionSets, datasets }: Manifest = JSON.parse(readFileSync(inDemo("manifest.json"), "utf8"));
  for (const set of regionSets) {
    await catalog
      .addRegionSet({ ...set, source: inDemo(set.source), mask: set.mask && inDemo(set.mask) }, false, createAccess())
      .catch(unlessTaken);
  }
  for (const dataset of datasets) {
    const [stored] = await findDatasets(catalog.db, [dataset.id]);
    const [source = ""] = stored?.definition.sources ?? [];
    const hasMoved = source.replaceAll("\\", "/").endsWith(`/demo/data/${dataset.sources[0]}`) && !existsSync(source);
    await catalog
      .addDataset({ ...dataset, sources: dataset.sources.map(inDemo) }, hasMoved, { access: createAccess() })
      .catch(unlessTaken);
  }
}
