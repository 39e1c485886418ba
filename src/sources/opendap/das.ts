import { decoded } from "../address.ts";
import type { Attribute, Attributes, DataType } from "../array-source.ts";
import { DAP_TYPES } from "./dds.ts";
import { Tokens } from "./tokens.ts";

const unquoted = (token: string): string =>
  token.startsWith('"')
    ? token
        .slice(1, -1)
        .replace(/\\([0-3][0-7]{2}|["\\])/g, (_, code: string) =>
          code.length === 3 ? String.fromCharCode(Number.parseInt(code, 8)) : code,
        )
    : token;

function attributeOf(type: DataType, words: string[]): Attribute {
  if (type === "text") return { type, value: words.join("\n").replaceAll("\0", "") };
  const numbers = words.map((word) =>
    Number(word.replace(/^([+-]?)inf(inity)?\.?$/i, "$1Infinity").replace(/(?<=\d\.?)f$/i, "")),
  );
  // A float32 written in decimals is the float32 nearest to them, not the double.
  return { type, value: type === "float32" ? numbers.map(Math.fround) : numbers };
}

/** Each block's attributes, under its dotted path. Those outside any block are under "". */
export function parseDas(text: string): Map<string, Attributes> {
  const tokens = new Tokens(text, "DAS");
  const blocks = new Map<string, Attributes>();
  const readBlock = (path: string[]): void => {
    const entries: [string, Attribute][] = [];
    tokens.block(() => {
      const word = tokens.next();
      if (tokens.peek() === "{") return readBlock([...path, decoded(unquoted(word))]);
      const name = decoded(unquoted(tokens.next()));
      const words: string[] = [];
      for (let isNew = true; !tokens.accept(";"); isNew = tokens.accept(",")) {
        // An unquoted value, such as a URL, may be several tokens.
        const word = unquoted(tokens.next());
        words.push(isNew ? word : words.pop() + word);
      }
      // An Alias only repeats another attribute. Servers also use types that DAP2 lacks, such as Int64.
      const type = DAP_TYPES.get(word.toLowerCase()) ?? (/int/i.test(word) ? "int64" : "text");
      if (word.toLowerCase() !== "alias") entries.push([name, attributeOf(type, words)]);
    });
    blocks.set(path.join("."), { ...blocks.get(path.join(".")), ...Object.fromEntries(entries) });
  };
  tokens.expect("attributes");
  readBlock([]);
  return blocks;
}
