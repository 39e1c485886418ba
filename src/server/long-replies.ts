import type { Plugin } from "graphql-yoga";
import { yieldToEventLoop } from "../event-loop.ts";
import type { Context } from "../resolvers/context.ts";
import type { LongLists } from "../resolvers/long-lists.ts";
import { listPieces } from "./number-lists.ts";

// A reply with more numbers than this is streamed, because writing it at once would hold up other requests.
const MAX_UNSTREAMED_NUMBERS = 20_000;
const CHUNK_CHARACTERS = 1 << 17;

/** Yields the text that JSON.stringify would give for `value`, in pieces. */
function* jsonPieces(value: unknown, lists: LongLists): Generator<string> {
  const isList = Array.isArray(value);
  if (isList && lists.filled.has(value)) {
    yield* listPieces(value);
  } else if (value && lists.ancestors.has(value)) {
    yield isList ? "[" : "{";
    for (const [i, [key, item]] of Object.entries(value).entries()) {
      yield (i > 0 ? "," : "") + (isList ? "" : `${JSON.stringify(key)}:`);
      yield* jsonPieces(item, lists);
    }
    yield isList ? "]" : "}";
  } else yield JSON.stringify(value) ?? "null";
}

function streamOf(pieces: Iterator<string>, Stream: typeof ReadableStream): ReadableStream<Uint8Array> {
  return new Stream({
    async pull(controller) {
      await yieldToEventLoop();
      let chunk = "";
      let isDone = false;
      while (!isDone && chunk.length < CHUNK_CHARACTERS) {
        const { value = "", done = false } = pieces.next();
        chunk += value;
        isDone = done;
      }
      controller.enqueue(Buffer.from(chunk));
      if (isDone) controller.close();
    },
  });
}

/** This plugin fills in the lists that were deferred with LongLists, and writes the reply. A long reply is streamed. */
export const longReplies: Plugin<Context, { tidegate: Context }> = {
  onExecute: ({ args }) => ({
    async onExecuteDone({ result }) {
      if ("data" in result && result.data) await args.contextValue.longLists.fill(result.data);
    },
  }),
  onResultProcess({ result, request, serverContext, setResultProcessor }) {
    const accepted = request.headers.get("accept") ?? "";
    const lists = serverContext.tidegate.longLists;
    if (!("data" in result) || result.errors || lists.count === 0 || /text\/event-stream/.test(accepted)) return;
    const type = /graphql-response/.test(accepted) ? "application/graphql-response+json" : "application/json";
    const reply = { data: result.data };
    lists.ancestors.add(reply);
    setResultProcessor((_, api) => {
      const pieces = jsonPieces(reply, lists);
      const headers = { "content-type": `${type}; charset=utf-8` };
      if (lists.count > MAX_UNSTREAMED_NUMBERS)
        return new api.Response(streamOf(pieces, api.ReadableStream), { headers });
      const body = Buffer.from([...pieces].join(""));
      return new api.Response(body, { headers: { ...headers, "content-length": String(body.length) } });
    }, type);
  },
};
