import { createHash } from "node:crypto";
import {
  coerceInputValue,
  type GraphQLInputType,
  type GraphQLObjectType,
  getNullableType,
  isEnumType,
  isListType,
  isNonNullType,
  isScalarType,
} from "graphql";
import { readParts, requireJob } from "../catalog/jobs.ts";
import { badInput, messageOf, type Notice, quote, shortList, TidegateError } from "../errors.ts";
import { capitalised } from "../letter-case.ts";
import type { Chunks } from "../output/formats.ts";
import { FORMATS, type Format, formatOfName } from "../output/formats.ts";
import { featureCollectionOf } from "../output/geojson.ts";
import { zippedShapefile } from "../output/shapefile.ts";
import { resultPath } from "../requests/jobs/follow.ts";
import { findRequestKind } from "../requests/kinds.ts";
import { answer, fileOf } from "../requests/shared/answer.ts";
import type { RequestKind } from "../requests/shared/request.ts";
import { withoutNulls } from "../resolvers/arguments.ts";
import type { Context } from "../resolvers/context.ts";
import { schema } from "../schema/schema.ts";
import { decoded } from "../sources/address.ts";
import { yieldToEventLoop } from "../turns.ts";

export interface Download {
  name: string;
  type: string;
  /** Changes whenever the bytes do. */
  tag: string;
  bytes: number;
  warnings: Notice[];
  chunks(): Iterable<string | Uint8Array> | AsyncIterable<Uint8Array>;
}

const isText = (type: GraphQLInputType): boolean =>
  isEnumType(type) || (isScalarType(type) && ["ID", "String", "Upload"].includes(type.name));

/** JSON, or plain text with commas between the items of a list. */
function valueOfText(text: string, type: GraphQLInputType): unknown {
  const own = getNullableType(type);
  if (isText(own)) return text;
  if (!isListType(own) || /^\s*[[{]/.test(text)) return JSON.parse(text);
  return text.split(",").map((item) => valueOfText(item, own.ofType));
}

/** Reads a request's arguments from an address. They have the names and types of the mutation that submits it as a job. */
function argumentsIn(parameters: URLSearchParams, kind: RequestKind): object {
  const { args } = (schema.getMutationType() as GraphQLObjectType).getFields()[`submit${capitalised(kind.name)}`];
  const known = args.filter(({ name }) => name !== "format" && name !== "notify");
  const stray = [...parameters.keys()].find(
    (name) => name !== "token" && !known.some((argument) => argument.name === name),
  );
  if (stray !== undefined)
    throw badInput(
      `There is no parameter ${quote(stray)}. They are ${shortList(
        known.map(({ name }) => name),
        30,
      )}.`,
    );
  const entries = known.flatMap(({ name, type }) => {
    const texts = parameters.getAll(name);
    if (texts.length === 0 && isNonNullType(type)) throw badInput(`The parameter ${name} is needed.`);
    try {
      const values = texts.map((text) => valueOfText(text, type));
      return texts.length === 0 ? [] : [[name, coerceInputValue(values.length > 1 ? values.flat() : values[0], type)]];
    } catch (error) {
      throw badInput(`The parameter ${name} cannot be read: ${messageOf(error).slice(0, 300)}`);
    }
  });
  return withoutNulls(Object.fromEntries(entries));
}

/** The chunks are made twice, once for the tag and once to be sent, so that they are never whole in memory. */
async function measured(
  name: string,
  type: string,
  chunks: () => Iterable<string | Uint8Array>,
  { access: { signal } }: Context,
  warnings: Notice[] = [],
): Promise<Download> {
  const hash = createHash("sha256");
  let bytes = 0;
  for (const chunk of chunks()) {
    hash.update(chunk);
    bytes += Buffer.byteLength(chunk);
    await yieldToEventLoop();
    signal?.throwIfAborted();
  }
  return { name, type, chunks, bytes, warnings, tag: hash.digest("base64url").slice(0, 24) };
}

async function answered(
  kind: RequestKind,
  name: string,
  ending: string,
  parameters: URLSearchParams,
  context: Context,
): Promise<Download> {
  const format = formatOfName(ending);
  if (!format)
    throw badInput(
      `${quote(ending)} is no format. They are ${Object.values(FORMATS)
        .map((known) => known.ending)
        .join(", ")}.`,
    );
  const args = { ...argumentsIn(parameters, kind), format };
  const result = await answer(kind, args, context.requests);
  const chunks = (await fileOf(kind, result, args)) as Chunks;
  return measured(`${name}.${ending}`, FORMATS[format].type, chunks, context, result.warnings);
}

async function jobResult(id: string, { catalog: { db } }: Context): Promise<Download> {
  const job = await requireJob(db, id);
  if (!resultPath(job))
    throw new TidegateError(
      "CONFLICT",
      `The job has no result: it is ${job.state}${job.format ? "" : ", and writes none"}.`,
    );
  const { ending, type } = FORMATS[job.format as Format];
  return {
    name: `${job.kind}.${ending}`,
    type,
    tag: job.id,
    bytes: job.bytes ?? 0,
    warnings: job.warnings,
    chunks: () => readParts(db, id, "result"),
  };
}

async function regionSet(name: string, ending: string, context: Context): Promise<Download> {
  const { id, regions } = await context.catalog.regionSet(decoded(name).replaceAll("\0", ""));
  const body = ending === "zip" ? zippedShapefile(id, regions) : JSON.stringify(featureCollectionOf(regions));
  return measured(
    `${id}.${ending}`,
    ending === "zip" ? "application/zip" : FORMATS.GEOJSON.type,
    () => [body],
    context,
  );
}

/** Undefined for an address that is no download's. */
export function downloadAt({ pathname, searchParams }: URL, context: Context): Promise<Download> | undefined {
  const [, query = "", ending] = /^\/download\/(\w+)\.(\w+)$/.exec(pathname) ?? [];
  // The query compareStations has an address of its own name, but asks the same kind of question as compare.
  const kind = findRequestKind(query === "compareStations" ? "compare" : query);
  // A GET must change nothing, so a request that changes the catalog has no address.
  if (kind && !kind.needsAdmin) return answered(kind, query, ending, searchParams, context);
  const [, job] = /^\/jobs\/([\w-]+)\/result(?:\.\w+)?$/.exec(pathname) ?? [];
  if (job) return jobResult(job, context);
  const [, set, form] = /^\/regions\/([^/]+)\.(geojson|zip)$/.exec(pathname) ?? [];
  return set ? regionSet(set, form, context) : undefined;
}
