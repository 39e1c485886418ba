import { createHash } from "node:crypto";
import { product } from "../../arrays.ts";
import { notFound } from "../../errors.ts";
import type { SourceAccess } from "../access.ts";
import type { ArraySource, Slice, Values } from "../array-source.ts";
import { concatenated, sizeOf } from "../byte-order.ts";
import { cached } from "../download-cache.ts";
import { type Reply, ServerFault, serverMessage } from "../http/faults.ts";
import { get } from "../http/get.ts";
import { REQUESTS_PER_QUESTION } from "../http/session.ts";
import { cacheLife, type Validator, validatorOf } from "../http/validator.ts";
import { decodeName } from "../text.ts";
import { parseDas } from "./das.ts";
import { parseDds } from "./dds.ts";
import { parseDods } from "./dods.ts";
import { type Asked, fingerprintOf } from "./fingerprint.ts";
import { type DapVariable, dapHeader } from "./header.ts";

// For a reply's own DDS, and the maps that some servers add.
const REPLY_MARGIN = 2 ** 20;

// A string's length is not declared. This is ample for the times and names that are read.
const STRING_BYTES = 1024;

const countOf = (slices: Slice[]): number => product(slices.map(({ count }) => count));

const isTooLarge = (error: unknown): boolean =>
  error instanceof ServerFault && (error.status === 413 || /too (big|large|much data)/i.test(error.message));

/** Status 200 proves nothing: the body may be an error, or a login page. */
function requireStart({ body }: Reply, start: RegExp): void {
  if (start.test(body.toString("latin1", 0, 200))) return;
  if (body.length < 12) throw new ServerFault("the server's reply is empty.", { isTransient: true });
  throw new ServerFault(`the server's reply is not OPeNDAP: "${serverMessage(body)}".`);
}

/** Brackets are encoded, or Tomcat refuses them; so is the % of an escaped name. */
const constraint = ({ path }: DapVariable, slices: Slice[]): string =>
  path.map(encodeURIComponent).join(".") +
  slices.map(({ start, count, stride }) => `%5B${start}:${stride}:${start + (count - 1) * stride}%5D`).join("");

/** As NetCDF stores text: each padded with zeros to the length of the longest. */
function asCharacters(strings: string[]): Uint8Array {
  const width = strings.reduce((longest, text) => Math.max(longest, Buffer.byteLength(text)), 1);
  const bytes = Buffer.alloc(width * strings.length);
  for (const [i, text] of strings.entries()) bytes.write(text, i * width);
  return bytes;
}

function valuesIn(body: Buffer, variable: DapVariable, slices: Slice[]): Values {
  // A grid's array comes bare, in a structure, or with its maps, depending on the server.
  const array = parseDods(body).find(({ path }) => path.at(-1) === variable.path.at(-1));
  const asked = slices.map(({ count }) => count).join(" × ");
  if (array?.type === variable.type && array.shape.join(" × ") === asked)
    return Array.isArray(array.values) ? asCharacters(array.values) : array.values;
  const sent = array ? `${array.type} [${array.shape.join(" × ")}]` : "other variables";
  throw new ServerFault(
    `the server sent ${sent}, where ${variable.name} was asked for as ${variable.type} [${asked}].`,
  );
}

/** In two, along the outermost dimension that can be cut, so that the halves' values follow one another. */
function halves(slices: Slice[]): Slice[][] {
  const axis = slices.findIndex(({ count }) => count > 1);
  const { start, count, stride } = slices[axis];
  const first = Math.ceil(count / 2);
  return [
    slices.with(axis, { start, count: first, stride }),
    slices.with(axis, { start: start + first * stride, count: count - first, stride }),
  ];
}

function validatorIn(reply: Reply): Validator {
  // ERDDAP dates every reply at the moment that it is sent.
  return /\/griddap\//.test(reply.url.pathname) ? { isUnsettled: false } : validatorOf(reply, ["last-modified"]);
}

/** A DAP2 dataset, from the address of its DDS. */
export async function openOpendap(address: URL, access: SourceAccess): Promise<ArraySource> {
  const { dds, validator, etag, final } = await get(address, access, (reply) => {
    requireStart(reply, /^\s*dataset\s*\{/i);
    return {
      dds: parseDds(decodeName(reply.body)),
      validator: validatorIn(reply),
      etag: reply.header("etag"),
      final: reply.url,
    };
  });
  // Some redirects encode a constraint again, so later requests go straight to where this one ended.
  // But not from https to http, where they would carry the login in the clear.
  const isFinalUsable =
    final.pathname.endsWith(".dds") && !final.search && (final.protocol === "https:" || address.protocol === "http:");
  const base = (isFinalUsable ? final : address).href.replace(/\.dds$/, "");
  const das = await get(new URL(`${base}.das`), access, (reply) => {
    requireStart(reply, /^\s*attributes\s*\{/i);
    return parseDas(decodeName(reply.body));
  });
  const header = dapHeader(dds, das);

  const changed = (): ServerFault =>
    new ServerFault("it changed while it was being read. Ask again.", { isTransient: true, retries: 0 });
  const download = (asked: Asked[]): Promise<{ body: Buffer; values: Values[] }> => {
    const read = (reply: Reply) => {
      requireStart(reply, /^\s*dataset\s*\{/i);
      const now = validatorIn(reply);
      if (validator.tag && now.tag && !validator.isUnsettled && now.tag !== validator.tag) throw changed();
      return { body: reply.body, values: asked.map(({ variable, slices }) => valuesIn(reply.body, variable, slices)) };
    };
    const maxBytes = asked.reduce(
      (bytes, { variable, slices }) =>
        bytes +
        (countOf(slices) + 2 * slices.reduce((sum, { count }) => sum + count, 0)) *
          (variable.type === "text" ? STRING_BYTES : Math.max(4, sizeOf(variable.type))),
      REPLY_MARGIN,
    );
    return get(
      new URL(`${base}.dods?${asked.map(({ variable, slices }) => constraint(variable, slices)).join(",")}`),
      access,
      read,
      { maxBytes },
    );
  };

  const { times, all } = fingerprintOf([...header.variables.values()], !!validator.tag);
  const coordinates = all.length > 0 ? (await download(all)).values : [];
  const hasRolled = async (): Promise<boolean> =>
    times.length > 0 && (await download(times)).values.some(([first], i) => !Object.is(first, coordinates[i][0]));
  // ERDDAP writes the time of each request into the history.
  const description = JSON.stringify(
    [header.attributes, [...header.variables], validator.tag, etag, coordinates.map(String)],
    (key, value) => (key === "history" ? undefined : value),
  );
  const version = createHash("sha256").update(description).digest("base64url");

  let refusedBytes = Infinity;
  const readPiece = async (variable: DapVariable, slices: Slice[]): Promise<Values> => {
    let values: Values | undefined;
    const body = await cached(
      access.http.settings.cache,
      [address.href, version, constraint(variable, slices)],
      cacheLife(validator),
      async () => {
        const reply = await download([{ variable, slices }]);
        if (!validator.tag && variable.shape.length > 1 && (await hasRolled())) throw changed();
        [values] = reply.values;
        return reply.body;
      },
    );
    return values ?? valuesIn(body, variable, slices);
  };
  const readSlab = async (variable: DapVariable, slices: Slice[]): Promise<Values> => {
    const size = countOf(slices) * sizeOf(variable.type);
    try {
      if (size < refusedBytes || countOf(slices) === 1) return await readPiece(variable, slices);
    } catch (error) {
      if (!isTooLarge(error) || size <= 64) throw error;
      refusedBytes = Math.min(refusedBytes, size);
    }
    // One after the other, so that the first half teaches the limit to the second.
    const [first, second] = halves(slices);
    return concatenated([await readSlab(variable, first), await readSlab(variable, second)]);
  };

  return {
    version,
    life: cacheLife(validator),
    header,
    costs: {
      requestWorth: 16_000,
      stepsPerRequest: Infinity,
      valuesPerRead: 2_000_000,
      readsAtOnce: REQUESTS_PER_QUESTION,
    },
    async read(name, slices) {
      const variable = header.variables.get(name);
      if (!variable) throw notFound("variable", name, header.variables.keys());
      // Halves of text would be padded to different widths.
      return (variable.type === "text" ? readPiece : readSlab)(variable, slices);
    },
    close: async () => {},
  };
}
