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

const demoPath = (file: string): string => packagePath("demo", "data", file);

const ignoreConflict = (error: unknown): void => {
  if (!(error instanceof TidegateError && error.code === "CONFLICT")) throw error;
};

/** Adds the demo datasets and region sets that the catalog lacks. A user's entry with the same id is never replaced. */
export async function loadDemo(catalog: Catalog): Promise<void> {
  const { regionSets, datasets }: Manifest = JSON.parse(readFileSync(demoPath("manifest.json"), "utf8"));
  for (const set of regionSets) {
    await catalog
      .addRegionSet(
        { ...set, source: demoPath(set.source), mask: set.mask && demoPath(set.mask) },
        false,
        createAccess(),
      )
      .catch(ignoreConflict);
  }
  for (const dataset of datasets) {
    const [stored] = await findDatasets(catalog.db, [dataset.id]);
    const [source = ""] = stored?.definition.sources ?? [];
    // If the package has been moved or reinstalled, a demo dataset points at files that are gone and is replaced.
    const hasMoved = source.replaceAll("\\", "/").endsWith(`/demo/data/${dataset.sources[0]}`) && !existsSync(source);
    await catalog
      .addDataset({ ...dataset, sources: dataset.sources.map(demoPath) }, hasMoved, { access: createAccess() })
      .catch(ignoreConflict);
  }
}
