import { product } from "../../arrays.ts";
import type { DataType, Values } from "../array-source.ts";
import { sizeOf, valuesFrom } from "../byte-order.ts";
import { ServerFault, serverMessage } from "../http/faults.ts";
import { decodeName } from "../text.ts";
import { type Declaration, parseDds } from "./dds.ts";

export interface DapArray {
  /** The names from the dataset down to it, as the server writes them. */
  path: string[];
  type: DataType;
  shape: number[];
  values: Values | string[];
}

const START_OF_ROW = 0x5a;
const END_OF_ROWS = 0xa5;
const ERROR = /Error\s*\{\s*code\s*=/;

/** A reply that was cut short, or that has an error in place of its end, may go better next time. */
function spoiled(body: Buffer, what: string): ServerFault {
  const tail = body.subarray(-10_000);
  const at = tail.toString("latin1").search(ERROR);
  return new ServerFault(`the server's reply ${what}${at < 0 ? "" : `: "${serverMessage(tail.subarray(at))}"`}.`, {
    isTransient: true,
  });
}

/** Decodes a .dods reply by its own DDS, and insists on its exact length. Sequences are checked and passed over. */
export function parseDods(body: Buffer): DapArray[] {
  const mark = /\r?\nData:\r?\n/.exec(body.toString("latin1", 0, Math.min(body.length, 2 ** 20)));
  if (!mark) throw spoiled(body, "has no data");
  let position = mark.index + mark[0].length;
  const take = (length: number): Buffer => {
    const start = position;
    position += Math.ceil(length / 4) * 4;
    if (position > body.length) throw spoiled(body, "ends early");
    return body.subarray(start, start + length);
  };
  const word = (): number => take(4).readUInt32BE();
  const expectCount = (count: number): void => {
    if (word() !== count) throw spoiled(body, "has other counts than its own DDS");
  };

  const numbers = (type: DataType, count: number, isArray: boolean): Values => {
    if (type === "uint8") return new Uint8Array(isArray ? take(count) : take(4).subarray(3));
    if (sizeOf(type) > 2) return valuesFrom(new Uint8Array(take(count * sizeOf(type))), type, "BE");
    const widened = valuesFrom(new Uint8Array(take(count * 4)), "int32", "BE");
    return type === "int16" ? new Int16Array(widened) : new Uint16Array(widened);
  };
  const strings = (count: number): string[] => {
    const texts: string[] = [];
    while (texts.length < count) texts.push(decodeName(take(word())));
    return texts;
  };
  const read = ({ name, type, dimensions, members }: Declaration, above: string[]): DapArray[] => {
    const [path, shape] = [[...above, name], dimensions.map(({ size }) => size)];
    const [count, isArray] = [product(shape), shape.length > 0];
    const readMembers = (): DapArray[] => members.flatMap((member) => read(member, path));
    if (type === "sequence") {
      let marker = word() >>> 24;
      for (; marker === START_OF_ROW; marker = word() >>> 24) readMembers();
      if (marker !== END_OF_ROWS) throw spoiled(body, "has a broken sequence");
      return [];
    }
    if (isArray) expectCount(count);
    if (type === "grid" || type === "structure") {
      if (!isArray) return readMembers();
      if (count > body.length) throw spoiled(body, "ends early");
      for (let i = 0; i < count; i++) readMembers();
      return [];
    }
    if (isArray && type !== "text" && count > 0) expectCount(count);
    return [{ path, type, shape, values: type === "text" ? strings(count) : numbers(type, count, isArray) }];
  };

  const arrays = parseDds(decodeName(body.subarray(0, mark.index))).flatMap((declaration) => read(declaration, []));
  // An error can happen to be exactly as long as the values that it replaces.
  const endsInError =
    /Error\s*\{\s*code\s*=[\s\S]*\};?\s*$/.test(body.subarray(-2000).toString("latin1")) &&
    arrays.at(-1)?.type !== "text";
  if (position < body.length || endsInError) throw spoiled(body, "has more after its data");
  return arrays;
}
