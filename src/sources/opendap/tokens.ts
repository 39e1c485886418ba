import { quote } from "../../errors.ts";
import { ServerFault } from "../http/faults.ts";

const TOKEN = /(?:\s|#[^\n]*\n)*("[^"\\]*(?:\\[\s\S][^"\\]*)*"|[{}[\];:=,]|[^\s{}[\];:=,"]+)?/y;
const MAX_DEPTH = 64;

/** Splits a DDS or DAS into words, quoted strings and punctuation. `kind` names the reply in error messages. */
export class Tokens {
  readonly #text: string;
  readonly #kind: string;
  #position = 0;
  #depth = 0;

  constructor(text: string, kind: string) {
    this.#text = text;
    this.#kind = kind;
  }

  #match(): RegExpExecArray {
    TOKEN.lastIndex = this.#position;
    return TOKEN.exec(this.#text) as RegExpExecArray;
  }

  peek(): string {
    const token: string | undefined = this.#match()[1];
    // Text that ends here is a truncated reply, so a retry may succeed.
    if (token === undefined) throw new ServerFault(`its ${this.#kind} ends early.`, { retries: 4 });
    return token;
  }

  next(): string {
    const token = this.peek();
    this.#position += this.#match()[0].length;
    return token;
  }

  /** Consumes the next token if it is `token` in any letter case, and returns whether it did. */
  accept(token: string): boolean {
    const isNext = this.peek().toLowerCase() === token;
    if (isNext) this.next();
    return isNext;
  }

  expect(token: string): void {
    if (!this.accept(token)) this.fail(quote(token));
  }

  fail(expected: string): never {
    throw new ServerFault(
      `its ${this.#kind} is malformed: ${expected} was expected where it has ${quote(this.peek())}.`,
    );
  }

  /** Reads a block in braces, calling `readItem` until the closing brace. */
  block(readItem: () => void): void {
    this.expect("{");
    if (++this.#depth > MAX_DEPTH) this.fail("less nesting");
    while (!this.accept("}")) readItem();
    this.#depth--;
  }
}
