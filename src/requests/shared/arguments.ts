import { snakeCase } from "../../letter-case.ts";

/** A named set of choices, each with its description. It becomes a GraphQL enum, and the values of a flag. */
export interface Choices<Choice extends string = string> {
  name: string;
  description: string;
  values: Record<Choice, string>;
}

/** One argument of a request. The GraphQL argument, the download parameter and the flag all follow from it. */
export interface Argument<Value = unknown, IsRequired extends boolean = boolean> {
  /** A set of choices, or the name of a GraphQL scalar or input type. */
  type: Choices | string;
  /** One or more sentences. Another argument is named in backticks, so that --help can show its flag instead. */
  description: string;
  isList: boolean;
  isRequired: IsRequired;
  /** Never set. It only carries the type of the argument's value. */
  value?: Value;
}

export type Declarations = Record<string, Argument>;

type ValueOf<Declared> = Declared extends Argument<infer Value> ? Value : never;

/** The plain object that holds the values of the declared arguments. */
export type ValuesOf<Declared extends Declarations> = {
  [Name in keyof Declared as Declared[Name]["isRequired"] extends true ? Name : never]: ValueOf<Declared[Name]>;
} & {
  [Name in keyof Declared as Declared[Name]["isRequired"] extends true ? never : Name]?: ValueOf<Declared[Name]>;
};

const optional = <Value>(type: Argument["type"], description: string): Argument<Value, false> => ({
  type,
  description,
  isList: false,
  isRequired: false,
});

/** Each function declares an optional argument with a single value. */
export const argument = {
  number: (description: string) => optional<number>("Float", description),
  text: (description: string) => optional<string>("String", description),
  boolean: (description: string) => optional<boolean>("Boolean", description),
  variable: (description: string) => optional<string>("ID", description),
  choice: <Choice extends string>(choices: Choices<Choice>, description: string) =>
    optional<Choice>(choices, description),
  /** `type` names an input type of the GraphQL schema. */
  input: <Value>(type: string, description: string) => optional<Value>(type, description),
};

export const listOf = <Value>(item: Argument<Value, false>): Argument<Value[], false> => ({
  ...item,
  isList: true,
  value: undefined,
});

export const required = <Value>(declared: Argument<Value, false>): Argument<Value, true> => ({
  ...declared,
  isRequired: true,
});

/** Returns the flag for an argument's name: --weight-by for weightBy. */
export const flagName = (name: string): string => `--${snakeCase(name).replaceAll("_", "-")}`;
