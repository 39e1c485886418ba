import { InvalidArgumentError } from "commander";
import type { Depth, DepthReduction } from "../../engine/reading/depth.ts";
import { number, oneOf } from "./parsers.ts";
import type { OptionGroup } from "./request-options.ts";

const REDUCTIONS: DepthReduction[] = ["MEAN", "LEVEL_MEAN", "MIN", "MAX"];

function parseDepth(text: string): Depth {
  const [first, second, reduce, extra] = text.trim().toLowerCase().split(":");
  if (second === undefined && /^[a-z]/.test(first)) return { bottom: oneOf(["surface", "bottom"])(first) === "bottom" };
  if (second === undefined) return { at: number(first) };
  if (first === "layer" && reduce === undefined) return { layer: number(second) };
  if (extra !== undefined) throw new InvalidArgumentError("Write a range as FROM:TO, or FROM:TO:max.");
  return { range: { from: number(first), to: number(second), reduce: reduce ? oneOf(REDUCTIONS)(reduce) : undefined } };
}

export const depthOptions: OptionGroup<{ depth?: Depth }> = {
  replaces: ["depth"],
  add: (command) =>
    command
      .optionsGroup("What:")
      .option(
        "--depth <depth>",
        "metres below the surface, bottom, layer:N, or a range FROM:TO[:mean|level-mean|min|max] (default: surface)",
        parseDepth,
      ),
  read: ({ depth }) => ({ depth }),
};
