import { createHash } from "node:crypto";
import { product } from "../../arrays.ts";
import { badInput, notFound } from "../../errors.ts";
import type { Access } from "../access.ts";
import { type ArraySource, type Slice, textOf, type Values } from "../array-source.ts";
import { concatenated, sizeOf } from "../byte-order.ts";
import { cached } from "../download-cache.ts";
import { type Reply, ServerFault, serverMessage } from "../http/faults.ts";
import { get, REQUESTS_PER_QUESTION } from "../http/get.ts";
import { cacheLife, type Validator, validatorOf } from "../http/validator.ts";
import { decodeName } from "../text.ts";
import { parseDas } from "./das.ts";
import { parseDds } from "./dds.ts";
import { parseDods } from "./dods.ts";
import { type DapVariable, dapHeader } from "./header.ts";

// How long reads may go on before an untagged dataset is asked whether its time axis has rolled.
const RECHECK_MS = 2000;
// For a reply's own DDS, and the maps that some servers add.
const REPLY_MARGIN = 2 ** 20;

const countOf = (slices: Slice[]): number => product(slices.map(({ count }) => count));

const isTooLarge = (error: unknown): boolean =>
  error instanceof ServerFault && (error.status === 413 || /too (big|large|much data)/i.test(error.message));

/** Status 200 proves nothing: the body may be an error, or a login page. */
function requireStart({ body }: Reply, start: RegExp): void {
  if (start.test(body.toString("latin1", 0, 200))) return;
  if (body.length < 12) throw new ServerFault("the server's reply is empty.", { isPassing: true });
  throw new ServerFault(`the server's reply is not OPeNDAP: "${serverMessage(body)}".`);
}

/** Brackets are encoded, or Tomcat refuses them; so is the % of an escaped name. */
const constraint = ({ path }: DapVariable, slices: Slice[]): string =>
  path.map(encodeURIComponent).join(".") +
  slices.map(({ start, count, stride }) => `%5B${start}:${stride}:${start + (count - 1) * stride}%5D`).join("");

function valuesIn(body: Buffer, variable: DapVariable, slices: Slice[]): Values {
  // A grid's array comes bare, in a structure, or with its maps, depending on the server.
  const array = parseDods(body).find(({ path }) => path.at(-1) === variable.path.at(-1));
  const asked = slices.map(({ count }) => count).join(" × ");
  if (array?.type === variable.type && array.shape.join(" × ") === asked && !Array.isArray(array.values))
    return array.values;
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
export async function openOpendap(address: URL, access: Access): Promise<ArraySource> {
  const { dds, validator, final } = await get(address, access, (reply) => {
    requireStart(reply, /^\s*dataset\s*\{/i);
    return { dds: parseDds(decodeName(reply.body)), validator: validatorIn(reply), final: reply.url };
  });
  // Some redirects encode a constraint again, so later requests go straight to where this one ended.
  const base = (final.pathname.endsWith(".dds") && !final.search ? final : address).href.replace(/\.dds$/, "");
  const das = await get(new URL(`${base}.das`), access, (reply) => {
    requireStart(reply, /^\s*attributes\s*\{/i);
    return parseDas(decodeName(reply.body));
  });
  const header = dapHeader(dds, das);

  const changed = (): ServerFault =>
    new ServerFault("it changed while it was being read. Ask again.", { isPassing: true, retries: 0 });
  const download = (variable: DapVariable, slices: Slice[]): Promise<{ body: Buffer; values: Values }> => {
    const read = (reply: Reply) => {
      requireStart(reply, /^\s*dataset\s*\{/i);
      const now = validatorIn(reply);
      if (validator.tag && now.tag && !validator.isUnsettled && now.tag !== validator.tag) throw changed();
      return { body: reply.body, values: valuesIn(reply.body, variable, slices) };
    };
    const maxBytes =
      (countOf(slices) + 2 * slices.reduce((sum, { count }) => sum + count, 0)) * Math.max(4, sizeOf(variable.type)) +
      REPLY_MARGIN;
    return get(new URL(`${base}.dods?${constraint(variable, slices)}`), access, read, { maxBytes });
  };

  // An axis that rolls keeps its length, and an aggregation its date, so the axis's ends are part of the version.
  const time = [...header.variables.values()].find(
    ({ type, shape, attributes }) =>
      type !== "text" && shape.length === 1 && shape[0] > 0 && / since /i.test(textOf(attributes, "units") ?? ""),
  );
  const timeEnds = async (): Promise<string> =>
    time
      ? (
          await download(time, [
            { start: 0, count: Math.min(2, time.shape[0]), stride: Math.max(1, time.shape[0] - 1) },
          ])
        ).values.join()
      : "";
  const ends = await timeEnds();
  // ERDDAP writes the time of each request into the history.
  const description = JSON.stringify([header.attributes, [...header.variables], validator.tag, ends], (key, value) =>
    key === "history" ? undefined : value,
  );
  const version = createHash("sha256").update(description).digest("base64url");

  let checkedAt = Date.now();
  let refusedBytes = Infinity;
  const readPiece = async (variable: DapVariable, slices: Slice[]): Promise<Values> => {
    let values: Values | undefined;
    const body = await cached(
      access,
      [address.href, version, constraint(variable, slices)],
      cacheLife(validator),
      async () => {
        const reply = await download(variable, slices);
        if (!validator.tag && Date.now() - checkedAt > RECHECK_MS) {
          checkedAt = Date.now();
          if ((await timeEnds()).split(",")[0] !== ends.split(",")[0]) throw changed();
        }
        values = reply.values;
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
      if (variable.type === "text") throw badInput(`${name} holds text, not numbers.`);
      return readSlab(variable, slices);
    },
    close: async () => {},
  };
}
