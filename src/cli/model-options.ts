import { InvalidArgumentError, Option } from "commander";
import type { Depth, DepthReduction } from "../engine/reading/depth.ts";
import { number, oneOf } from "./command.ts";

const REDUCTIONS: DepthReduction[] = ["MEAN", "LEVEL_MEAN", "MIN", "MAX"];

function depth(text: string): Depth {
  const [first, second, reduce, extra] = text.trim().toLowerCase().split(":");
  if (second === undefined && /^[a-z]/.test(first)) return { bottom: oneOf(["surface", "bottom"])(first) === "bottom" };
  if (second === undefined) return { at: number(first) };
  if (first === "layer" && reduce === undefined) return { layer: number(second) };
  if (extra !== undefined) throw new InvalidArgumentError("Write a range as FROM:TO, or FROM:TO:max.");
  return { range: { from: number(first), to: number(second), reduce: reduce ? oneOf(REDUCTIONS)(reduce) : undefined } };
}

export const depthOption = (): Option =>
  new Option(
    "--depth <depth>",
    "metres below the surface, bottom, layer:N, or a range FROM:TO[:mean|level-mean|min|max] (default: surface)",
  ).argParser(depth);

export const meshOption = (): Option =>
  new Option("--mesh <file>", "the mesh of a file#variable, where it is in a file of its own");
