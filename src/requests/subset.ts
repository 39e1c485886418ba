import { planSubset, readSubset } from "../engine/cells/subset.ts";
import type { RegionSelector } from "../engine/regions/select-regions.ts";
import { uniteRegions } from "../engine/regions/select-regions.ts";
import { badInput } from "../errors.ts";
import { subsetGeotiffFile, subsetNetcdfFile } from "../output/array-files.ts";
import type { ValuesOf } from "./shared/arguments.ts";
import { argument, listOf, required } from "./shared/arguments.ts";
import { depthArgument, FORMAT_CHOICES } from "./shared/common-arguments.ts";
import { areaArguments, areaSelectors, openRegions } from "./shared/regions.ts";
import { defineRequest } from "./shared/request.ts";

const subsetQuestion = {
  variable: required(argument.variable("The variable, as dataset/variable.")),
  ...areaArguments,
  regions: listOf(
    argument.input<RegionSelector>(
      "RegionSelector",
      "Several selectors in place of `region`. Together they count as one area.",
    ),
  ),
  from: argument.text("The first year, month, day or instant to write. Default: the first step."),
  to: argument.text("The last year, month, day or instant to write, which counts whole. Default: the last step."),
  depth: depthArgument,
};

function selectorsOf(args: ValuesOf<typeof subsetQuestion>): RegionSelector[] {
  const area = areaSelectors(args);
  const { regions = [] } = args;
  if (area.length > 0 && regions.length > 0) throw badInput("Give only one of region, regions and bbox.");
  if (area.length + regions.length === 0) throw badInput("A subset needs a region or a bbox (--regions or --bbox).");
  return [...area, ...regions];
}

export const subsetRequest = defineRequest({
  name: "subset",
  description: "Gives a variable's own cells and time steps within an area, as a file.",
  question: subsetQuestion,
  output: { format: argument.choice(FORMAT_CHOICES, "The file's format. Default: NETCDF.") },
  inputs: (args) => ({ variables: [args.variable], regions: selectorsOf(args) }),
  async plan(args, context) {
    const { regions, warnings } = await openRegions(selectorsOf(args), context);
    const region = regions.length === 1 ? regions[0] : await uniteRegions(regions);
    const [variable] = await context.openVariables([args.variable]);
    const plan = await planSubset(variable, region, args);
    return {
      cost: plan.cost,
      async run() {
        const subset = await readSubset(plan, context);
        return { ...subset, warnings: [...warnings, ...subset.warnings] };
      },
    };
  },
  formats: () => ["NETCDF", "GEOTIFF"],
  file: (subset, _, format) => (format === "GEOTIFF" ? subsetGeotiffFile : subsetNetcdfFile)(subset),
});
