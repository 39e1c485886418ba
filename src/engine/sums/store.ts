import { readFileSync } from "node:fs";
import { LRUCache } from "lru-cache";
import { packagePath } from "../../package-root.ts";
import { mapYielding, yieldToEventLoop } from "../../turns.ts";
import { HashCache } from "./hash-cache.ts";

/** Bytes by key, kept for as long as there is room. Whatever is lost can be computed again. */
export interface StoreBackend {
  get(keys: string[]): Promise<Map<string, Uint8Array>>;
  put(dataset: string, entries: Map<string, Uint8Array>): Promise<void>;
}

/** Numbers, with a note about them. */
export interface Entry<Note = unknown> {
  note: Note;
  numbers: Float64Array;
}

let method: string | undefined;

/** Changes with the code that computes, so that no release serves the sums of another. */
export function methodDigest(): string {
  method ??= readFileSync(packagePath("dist", "method.txt"), "utf8").slice(0, 12);
  return method;
}

// An entry is the length of its note, the note as JSON, and its doubles from the next multiple of eight on.
const startOfNumbers = (noteBytes: number): number => Math.ceil((4 + noteBytes) / 8) * 8;

function encoded({ note, numbers }: Entry): Uint8Array {
  const text = Buffer.from(JSON.stringify(note));
  const bytes = Buffer.alloc(startOfNumbers(text.length) + numbers.byteLength);
  text.copy(bytes, bytes.writeUInt32LE(text.length));
  bytes.set(new Uint8Array(numbers.buffer, numbers.byteOffset, numbers.byteLength), startOfNumbers(text.length));
  return bytes;
}

function decoded(stored: Uint8Array): Entry {
  const bytes = Buffer.from(stored.buffer, stored.byteOffset, stored.length);
  const length = bytes.readUInt32LE();
  const numbers = new Float64Array(new Uint8Array(bytes.subarray(startOfNumbers(length))).buffer);
  return { note: JSON.parse(bytes.toString("utf8", 4, 4 + length)), numbers };
}

const RECENT_BYTES = 128 * 2 ** 20;

/** Weights and partial sums between questions. Recent ones are in memory too. */
export class Store {
  readonly hashes = new HashCache();
  readonly #shelf: StoreBackend;
  readonly #recent = new LRUCache<string, Entry>({
    maxSize: RECENT_BYTES,
    sizeCalculation: ({ numbers }) => numbers.byteLength + 300,
  });
  readonly #running = new Map<string, Promise<unknown>>();

  constructor(shelf: StoreBackend) {
    this.#shelf = shelf;
  }

  /** The shelf is asked for those that memory lacks, or that are not `enough`: another process may have more. */
  async get<Note>(
    keys: string[],
    enough: (entry: Entry) => boolean = () => true,
  ): Promise<(Entry<Note> | undefined)[]> {
    const entries = keys.map((key) => this.#recent.get(key));
    const wanted = keys.filter((_, i) => !entries[i] || !enough(entries[i]));
    const found = wanted.length > 0 ? await this.#shelf.get(wanted) : undefined;
    return mapYielding(keys, (key, i) => {
      const bytes = found?.get(key);
      const entry = bytes ? decoded(bytes) : entries[i];
      if (bytes) this.#recent.set(key, entry);
      return entry as Entry<Note> | undefined;
    });
  }

  async put(dataset: string, entries: Map<string, Entry>): Promise<void> {
    let [batch, size] = [new Map<string, Uint8Array>(), 0];
    for (const [key, entry] of entries) {
      await yieldToEventLoop();
      this.#recent.set(key, entry);
      batch.set(key, encoded(entry));
      size += entry.numbers.byteLength + 300;
      if (size < 2 ** 20) continue;
      await this.#shelf.put(dataset, batch);
      [batch, size] = [new Map(), 0];
    }
    if (batch.size > 0) await this.#shelf.put(dataset, batch);
  }

  /** Work under one key runs one at a time, so that a question which is asked twice at once finds its twin's results. */
  alone<Result>(key: string, work: () => Promise<Result>): Promise<Result> {
    const result = (this.#running.get(key) ?? Promise.resolve()).then(work);
    const done: Promise<unknown> = result
      .catch(() => {})
      .then(() => this.#running.get(key) === done && this.#running.delete(key));
    this.#running.set(key, done);
    return result;
  }
}
