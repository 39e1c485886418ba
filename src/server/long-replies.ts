import type { Plugin } from "graphql-yoga";
import type { Context } from "../resolvers/context.ts";
import { takeTurn } from "../turns.ts";

// Writing more numbers than this at once would hold up other requests.
const MANY_NUMBERS = 20_000;
const CHUNK_CHARACTERS = 1 << 17;

/** The same text as JSON.stringify gives, in pieces. */
function* piecesOf(value: unknown): Generator<string> {
  const isBranch = typeof value === "object" && value !== null && !("toJSON" in value);
  if (!isBranch || (Array.isArray(value) && (typeof value[0] !== "object" || value[0] === null))) {
    yield JSON.stringify(value) ?? "null";
    return;
  }
  const isList = Array.isArray(value);
  yield isList ? "[" : "{";
  for (const [i, [key, item]] of Object.entries(value)
    .filter(([, item]) => isList || item !== undefined)
    .entries()) {
    yield (i > 0 ? "," : "") + (isList ? "" : `${JSON.stringify(key)}:`);
    yield* piecesOf(item);
  }
  yield isList ? "]" : "}";
}

function streamOf(result: unknown, Stream: typeof ReadableStream): ReadableStream<Uint8Array> {
  const pieces = piecesOf(result);
  return new Stream({
    async pull(controller) {
      await takeTurn();
      let [chunk, isDone] = ["", false];
      while (!isDone && chunk.length < CHUNK_CHARACTERS) {
        const { value = "", done = false } = pieces.next();
        [chunk, isDone] = [chunk + value, done];
      }
      controller.enqueue(Buffer.from(chunk));
      if (isDone) controller.close();
    },
  });
}

const long = new WeakSet<object>();

/** Fills in the lists that went round the executor, and writes a long reply piece by piece. */
export const longReplies: Plugin<Context> = {
  onExecute: ({ args }) => ({
    async onExecuteDone({ result }) {
      if (!("data" in result) || !result.data) return;
      if ((await args.contextValue.longLists.fill(result.data)) > MANY_NUMBERS) long.add(result.data);
    },
  }),
  onResultProcess({ result, request, setResultProcessor }) {
    if (!("data" in result) || !result.data || result.errors || !long.has(result.data)) return;
    const type = /graphql-response/.test(request.headers.get("accept") ?? "")
      ? "application/graphql-response+json"
      : "application/json";
    if (/text\/event-stream/.test(request.headers.get("accept") ?? "")) return;
    setResultProcessor(
      (_, api) =>
        new api.Response(streamOf({ data: result.data }, api.ReadableStream), {
          headers: { "content-type": `${type}; charset=utf-8` },
        }),
      type,
    );
  },
};
