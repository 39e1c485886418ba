import type { Holding } from "./dataset-index.ts";

export interface HeldIn {
  location: string;
  version?: string;
  holding: Holding;
}

/** Where one step of a variable lies. */
export interface StepPlace {
  file: HeldIn;
  /** Which of the file's stamps it has. */
  index: number;
  /** The step's version, as last built from its file's. The same string is far quicker to look up again than an equal one. */
  cachedVersion?: { ofFile: string; ofStep: string };
}
