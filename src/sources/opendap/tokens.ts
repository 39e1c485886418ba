import { quote } from "../../errors.ts";
import { ServerFault } from "../http/faults.ts";

const TOKEN = /(?:\s|#[^\n]*\n)*("[^"\\]*(?:\\[\s\S][^"\\]*)*"|[{}[\];:=,]|[^\s{}[\];:=,"]+)?/y;
const DEEPEST = 64;

/** The words, strings and marks of a DDS or DAS. */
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
    // Text that just stops is a reply that was cut short, which may go better next time.
    if (token === undefined) throw new ServerFault(`its ${this.#kind} ends early.`, { retries: 4 });
    return token;
  }

  next(): string {
    const token = this.peek();
    this.#position += this.#match()[0].length;
    return token;
  }

  /** Takes the token if it is this one. Keywords come in any letter case. */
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

  /** Reads items from "{" to "}". */
  block(item: () => void): void {
    this.expect("{");
    if (++this.#depth > DEEPEST) this.fail("less nesting");
    while (!this.accept("}")) item();
    this.#depth--;
  }
}
