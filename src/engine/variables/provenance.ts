import { createHash } from "node:crypto";
import { getOrCreate } from "../../arrays.ts";
import type { About } from "../../cf/about.ts";
import { VERSION } from "../../package-root.ts";
import { displayName } from "../../sources/address.ts";
import type { Variable } from "./variable.ts";

export interface FileUsed {
  name: string;
  /** Changes whenever the file does. */
  version: string;
}

export interface SourceUsed extends About {
  dataset: string;
  variables: string[];
  files: FileUsed[];
}

export interface Provenance {
  software: string;
  method: string;
  sources: SourceUsed[];
}

const said = (options: object): string =>
  Object.entries(options)
    .filter(([, value]) => value !== undefined && !(typeof value === "object" && JSON.stringify(value) === "{}"))
    .map(([name, value]) => ` ${name}: ${typeof value === "string" ? value : JSON.stringify(value)}.`)
    .join("");

/** Notes which files some work reads. */
export class SourceLog {
  readonly #files = new Map<string, Map<string, string>>();

  readonly onFileUsed = (dataset: string, location: string, version: string): void =>
    void getOrCreate(this.#files, dataset, () => new Map()).set(location, version);

  /** `method` is a sentence, and `options` are those that the caller set. */
  provenance(variables: (Variable | undefined)[], method: string, options: object): Provenance {
    const used = variables.filter((variable) => variable !== undefined);
    const sources = [...new Set(used.map(({ info }) => info.dataset))].map((dataset): SourceUsed => {
      const own = used.filter(({ info }) => info.dataset === dataset);
      const { about = {}, tables = [] } = own[0].origin ?? {};
      const files = [
        ...(this.#files.get(dataset) ?? []),
        ...tables.map(({ location, version = "" }) => [location, version]),
      ]
        .sort(([a], [b]) => (a < b ? -1 : 1))
        .map(([location, version]) => ({
          name: displayName(location),
          version: createHash("sha256").update(version).digest("hex").slice(0, 16),
        }));
      return {
        ...about,
        dataset,
        files,
        variables: own.map(({ info }) => (info.expression ? `${info.name} = ${info.expression}` : info.name)),
      };
    });
    return { software: `Tidegate ${VERSION}`, method: method + said(options), sources };
  }
}
