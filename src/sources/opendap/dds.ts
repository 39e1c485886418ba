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
  /** As the server writes it, with its escapes. */
  name: string;
  type: DataType | "grid" | "structure" | "sequence";
  dimensions: { name?: string; size: number }[];
  /** A grid's are its array and then its maps. */
  members: Declaration[];
}

function dimension(tokens: Tokens): Declaration["dimensions"][number] {
  const first = tokens.next();
  const [name, size] = tokens.accept("=") ? [first, tokens.next()] : [undefined, first];
  if (!/^\d{1,15}$/.test(size)) tokens.fail("a size before this");
  tokens.expect("]");
  return { name, size: Number(size) };
}

function membersOf(tokens: Tokens): Declaration[] {
  const members: Declaration[] = [];
  tokens.block(() => {
    if (tokens.accept("array") || tokens.accept("maps")) tokens.expect(":");
    else members.push(declaration(tokens));
  });
  return members;
}

function declaration(tokens: Tokens): Declaration {
  const word = tokens.peek().toLowerCase();
  const container = (["grid", "structure", "sequence"] as const).find((kind) => kind === word);
  const type = container ?? DAP_TYPES.get(word) ?? tokens.fail("a type");
  tokens.next();
  const members = container ? membersOf(tokens) : [];
  if (type === "grid" && members.length === 0) tokens.fail("a grid's array before this");
  let name = tokens.next();
  while (!"[;".includes(tokens.peek())) name += tokens.next();
  const dimensions: Declaration["dimensions"] = [];
  while (tokens.accept("[")) dimensions.push(dimension(tokens));
  tokens.expect(";");
  return { name, type, dimensions, members };
}

export function parseDds(text: string): Declaration[] {
  const tokens = new Tokens(text, "DDS");
  tokens.expect("dataset");
  return membersOf(tokens);
}
