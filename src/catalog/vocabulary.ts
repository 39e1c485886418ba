import { eq } from "drizzle-orm";
import type { Database } from "../../db/connect.ts";
import { terms } from "../../db/schema.ts";
import type { VariableInfo } from "../engine/variables/stored-types.ts";
import { matchesTerm, type Term, withBuiltInTerms } from "../engine/variables/vocabulary.ts";
import { badInput, notFound, quote } from "../errors.ts";
import { listVariables } from "./datasets.ts";

/** Returns the whole vocabulary: the built-in terms together with the admins' additions. */
export const listTerms = async (db: Database): Promise<Term[]> => withBuiltInTerms(await db.select().from(terms));

/** Adds a term or extends a built-in term, replacing any earlier addition under the same word. */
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

/** Returns the catalog's variables that match each of `words`. Words that are not vocabulary terms have no entry. */
export async function variablesForTerms(db: Database, words: string[]): Promise<Map<string, VariableInfo[]>> {
  const matchingTerms = (await listTerms(db)).filter(({ term }) => words.some((word) => word.toLowerCase() === term));
  const variables = matchingTerms.length > 0 ? [...(await listVariables(db)).values()].flat() : [];
  return new Map(matchingTerms.map((term) => [term.term, variables.filter((variable) => matchesTerm(term, variable))]));
}

/** Returns the variables that match a vocabulary term, in order of dataset. Throws if `word` is not a term. */
export async function findVariablesByTerm(db: Database, word: string): Promise<VariableInfo[]> {
  const found = (await variablesForTerms(db, [word])).get(word.toLowerCase());
  if (!found)
    throw notFound(
      "term",
      word,
      (await listTerms(db)).map(({ term }) => term),
    );
  return found.sort((a, b) => a.dataset.localeCompare(b.dataset));
}
