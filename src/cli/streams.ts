import type { Readable } from "node:stream";

/** Pipes `source` into `next`. Unlike `pipe` alone, it passes a failure of `source` on to `next`. */
export function pipeWithErrors<Next extends NodeJS.WritableStream & Readable>(source: Readable, next: Next): Next {
  return source.on("error", (error) => next.destroy(error)).pipe(next);
}
