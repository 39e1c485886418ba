import type { DataType } from "../array-source.ts";
import { Tokens } from "./tokens.ts";

export const DAP_TYPES = new Map<string, DataType>([
  ["byte", "uint8"],
  ["int16", "int16"],
  ["uint16", "uint16"],
  ["int32", "int32"],
  ["uint32", "uint32"],
  ["float32", "float32"],
  ["float64", "float64"],
  ["string", "text"],
  ["url", "text"],
]);

export interface Declaration {
  /** The name as the server writes it, with its %XX escapes. */
  name: string;
  type: DataType | "grid" | "structure" | "sequence";
  dimensions: { name?: string; size: number }[];
  /** The members of a container. A grid's members are its array and then its maps, which are its coordinates. */
  members: Declaration[];
}

function parseDimension(tokens: Tokens): Declaration["dimensions"][number] {
  // A dimension is written either as [name = size] or as [size].
  const first = tokens.next();
  const name = tokens.accept("=") ? first : undefined;
  const size = name === undefined ? first : tokens.next();
  if (!/^\d{1,15}$/.test(size)) tokens.fail("a size before this");
  tokens.expect("]");
  return { name, size: Number(size) };
}

function parseMembers(tokens: Tokens): Declaration[] {
  const members: Declaration[] = [];
  tokens.block(() => {
    if (tokens.accept("array") || tokens.accept("maps")) tokens.expect(":");
    else members.push(parseDeclaration(tokens));
  });
  return members;
}

function parseDeclaration(tokens: Tokens): Declaration {
  const word = tokens.peek().toLowerCase();
  const container = (["grid", "structure", "sequence"] as const).find((kind) => kind === word);
  const type = container ?? DAP_TYPES.get(word) ?? tokens.fail("a type");
  tokens.next();
  const members = container ? parseMembers(tokens) : [];
  if (type === "grid" && members.length === 0) tokens.fail("a grid's array before this");
  let name = tokens.next();
  // A name that contains spaces or punctuation arrives as several tokens.
  while (!"[;".includes(tokens.peek())) name += tokens.next();
  const dimensions: Declaration["dimensions"] = [];
  while (tokens.accept("[")) dimensions.push(parseDimension(tokens));
  tokens.expect(";");
  return { name, type, dimensions, members };
}

/** Parses a DDS, the reply that declares a dataset's variables with their types and dimensions. */
export function parseDds(text: string): Declaration[] {
  const tokens = new Tokens(text, "DDS");
  tokens.expect("dataset");
  return parseMembers(tokens);
}
