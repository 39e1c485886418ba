import type { Command } from "commander";
import type { About } from "../cf/about.ts";
import { listed } from "../errors.ts";
import { demoOption, running, subcommand, withAboutOptions } from "./command.ts";
import type { Invocation } from "./invocation.ts";
import { aligned, remark, say, warnAll } from "./terminal.ts";

const loadStore = () => import("../catalog/region-sets.ts");

async function add(
  invocation: Invocation,
  id: string,
  source: string,
  options: About & { nameField?: string; mask?: string; replace?: boolean },
): Promise<void> {
  const catalog = await invocation.catalog();
  await catalog.addRegionSet({ ...options, id, source }, options.replace ?? false, invocation.access);
  const { regions, problems } = await catalog.regionSet(id);
  warnAll([...problems, ...regions.flatMap(({ warnings }) => warnings)]);
  say(
    `Added ${id}, with ${regions.length === 1 ? "1 region" : `${regions.length} regions`}: ${listed(
      regions.map(({ name }) => name),
      6,
    )}.`,
  );
}

async function list(invocation: Invocation, id: string | undefined): Promise<void> {
  const catalog = await invocation.catalog();
  if (id !== undefined) {
    const set = await catalog.regionSet(id);
    remark((await import("./describe.ts")).describeEntry(set));
    return say(
      aligned([
        ["REGION", "KM2"],
        ...set.regions.map(({ name, areaKm2 }) => [name, areaKm2.toFixed(areaKm2 < 10 ? 4 : 1)]),
      ]),
    );
  }
  const sets = await (await loadStore()).listRegionSets(catalog.db);
  if (sets.length === 0) return remark("The catalog has no region sets. Add one with: tidegate regions add ID FILE");
  say(aligned([["SET", "TITLE", "REGIONS"], ...sets.map((set) => [set.id, set.title, String(set.regionCount)])]));
}

async function remove(invocation: Invocation, id: string): Promise<void> {
  await (await loadStore()).removeRegionSet((await invocation.catalog()).db, id);
  say(`Removed ${id}.`);
}

export function addRegionCommands(program: Command): void {
  const regions = program.command("regions").description("Add, list and remove sets of named regions.");
  const adding = subcommand(
    regions,
    "add <id> <file>",
    "Add the polygons of a GeoJSON file as a region set. Features that share a name become one region.",
    ["tidegate regions add areas areas.geojson --name-field AREA_NAME --mask ocean.geojson"],
  )
    .option("--name-field <field>", "the property that names each region (default: the obvious one)")
    .option("--mask <file>", "polygons of the area that counts, such as the ocean");
  withAboutOptions(adding).action(running(add));
  subcommand(regions, "list [id]", "List the region sets, or the regions of one.", [
    "tidegate regions list",
    "tidegate regions list demo-areas",
  ])
    .addOption(demoOption())
    .action(running(list));
  subcommand(regions, "remove <id>", "Remove a region set that no table is keyed by.", [
    "tidegate regions remove areas",
  ]).action(running(remove));
}
