import { eq } from "drizzle-orm";
import type { Database } from "../../db/connect.ts";
import { terms } from "../../db/schema.ts";
import type { VariableInfo } from "../engine/variables/variable.ts";
import { extended, isTerm, type Term } from "../engine/variables/vocabulary.ts";
import { badInput, notFound, quote } from "../errors.ts";
import { listVariables } from "./datasets.ts";

export const listTerms = async (db: Database): Promise<Term[]> => extended(await db.select().from(terms));

/** Adds a term, or adds to a built-in one, in place of what was added under that word before. */
export async function defineTerm(
  db: Database,
  { term: word, standardNames = [], names = [], units = [] }: Partial<Term> & { term: string },
): Promise<Term> {
  const term = word.toLowerCase();
  if (!/^[\p{L}\d]{1,100}$/u.test(term))
    throw badInput(`${quote(word)} cannot be a term. Use one word of letters and digits.`);
  if (standardNames.length + names.length + units.length === 0)
    throw badInput("A term needs standard names, usual names or units.");
  await db
    .insert(terms)
    .values({ term, standardNames, names, units })
    .onConflictDoUpdate({ target: terms.term, set: { standardNames, names, units } });
  return (await listTerms(db)).find((entry) => entry.term === term) as Term;
}

export async function removeTerm(db: Database, word: string): Promise<void> {
  const removed = await db.delete(terms).where(eq(terms.term, word.toLowerCase())).returning();
  if (removed.length === 0)
    throw notFound(
      "term of your own",
      word,
      (await db.select().from(terms)).map(({ term }) => term),
    );
}

/** For each word that is a term, the catalog's variables that hold it. */
export async function variablesMeaning(db: Database, words: string[]): Promise<Map<string, VariableInfo[]>> {
  const known = (await listTerms(db)).filter(({ term }) => words.some((word) => word.toLowerCase() === term));
  const variables = known.length > 0 ? [...(await listVariables(db)).values()].flat() : [];
  return new Map(known.map((term) => [term.term, variables.filter((variable) => isTerm(term, variable))]));
}

export async function findVariables(db: Database, word: string): Promise<VariableInfo[]> {
  const found = (await variablesMeaning(db, [word])).get(word.toLowerCase());
  if (!found)
    throw notFound(
      "term",
      word,
      (await listTerms(db)).map(({ term }) => term),
    );
  return found.sort((a, b) => a.dataset.localeCompare(b.dataset));
}
