import { InvalidArgumentError } from "commander";
import type { SampleStatistic } from "../../engine/points/point-values.ts";
import type { SampleOptions } from "../../engine/points/sample.ts";
import { number, oneOf } from "./parsers.ts";
import type { OptionGroup } from "./request-options.ts";

interface PlaceFlags {
  stat?: SampleStatistic;
  fillNearestKm?: number;
  fillMeanKm?: number;
}

/** The flags that say how a variable is read around a point. */
export const placeOptions: OptionGroup<PlaceFlags> = {
  replaces: ["statistic", "fill"],
  add: (command) =>
    command
      .optionsGroup("What:")
      .option(
        "--stat <statistic>",
        "the statistic over a radius or a stretch of time: mean (the default), min, max or std-dev",
        oneOf(["MEAN", "MIN", "MAX", "STD_DEV"]),
      )
      .option(
        "--fill-nearest-km <km>",
        "give a point without a value that of the nearest cell within this distance",
        number,
      )
      .option("--fill-mean-km <km>", "give a point without a value the mean of the cells within this distance", number),
  read: ({ stat, fillNearestKm, fillMeanKm }) => ({
    statistic: stat,
    fill: { nearestWithinKm: fillNearestKm, meanWithinKm: fillMeanKm },
  }),
};

function parseWindow(text: string): SampleOptions["window"] {
  const [from, to, extra] = text.split(":");
  if (to === undefined || extra !== undefined) throw new InvalidArgumentError("Write FROM:TO, as in --window=-7d:0d.");
  return { from, to };
}

const DURATION_HELP = `A duration is a number and one of s, m, h, d and w:
  --offset=-1d       reads the day before each point's time
  --window=-7d:0d    averages the week before each point's time
`;

export const windowOptions: OptionGroup<Pick<SampleOptions, "window">> = {
  replaces: ["window"],
  add: (command) =>
    command
      .optionsGroup("What:")
      .option("--window <from:to>", "take --stat over a stretch around each time, as in --window=-7d:0d", parseWindow)
      .addHelpText("after", DURATION_HELP),
  read: ({ window }) => ({ window }),
};
