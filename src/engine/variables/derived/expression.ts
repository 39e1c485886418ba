import jsep from "jsep";
import { badInput, messageOf, nearestNames, quote } from "../../../errors.ts";
import { enforceLimit } from "../../../limits.ts";
import { conversion } from "../../../units/units.ts";
import { checkedDepth, type Depth } from "../../reading/depth.ts";
import { cellsAtDepth } from "../at-depth.ts";
import type { VariableInfo, VariableWithCells } from "../variable.ts";
import { bearingOf, cellwise, type Doubt, type Operation, onElements } from "./cellwise.ts";
import { TERRAIN, terrainOf } from "./terrain.ts";

/** The variables that an expression may name. */
export interface Scope {
  variable(name: string): VariableWithCells;
  /** The eastward and northward parts of a vector, given its parts as they are stored. */
  eastAndNorth(u: VariableWithCells, v: VariableWithCells): VariableWithCells[];
}

type Value = VariableWithCells | number;

// jsep's own ^ is JavaScript's exclusive or, which binds loosely.
jsep.addBinaryOp("^", 11, true);
jsep.addBinaryOp("**", 11, true);

const OPERATORS: Record<string, Operation> = {
  "+": (a, b) => a + b,
  "-": (a, b) => a - b,
  "*": (a, b) => a * b,
  "/": (a, b) => a / b,
  "%": (a, b) => a - b * Math.floor(a / b),
  "^": Math.pow,
  "**": Math.pow,
  "<": (a, b) => Number(a < b),
  "<=": (a, b) => Number(a <= b),
  ">": (a, b) => Number(a > b),
  ">=": (a, b) => Number(a >= b),
  "==": (a, b) => Number(a === b),
  "!=": (a, b) => Number(a !== b),
};

const DIRECTION = { units: "degrees", isDirection: true };

// As in NumPy, R and MATLAB, whose atan2(0, 0) is 0.
const STILL: Doubt = {
  arises: (u, v) => u === 0 && v === 0,
  code: "STILL_CELLS",
  message:
    "Some cells have no flow at all. Their direction is 0°, which pulls a mean to the north, unless they are left out as in where(hypot(u, v) > 0, direction(u, v)).",
};

function computed(values: Value[], operation: Operation, labels: Partial<VariableInfo> = {}, doubt?: Doubt): Value {
  const [a, b = 0] = values;
  if (typeof a === "number")
    return typeof b === "number" ? operation(a, b) : cellwise([b], labels, (value) => operation(a, value));
  return typeof b === "number"
    ? cellwise([a], labels, (value) => operation(value, b))
    : cellwise([a, b], labels, operation, doubt);
}

const unitsOf = (values: Value[]): Partial<VariableInfo> => {
  const [units, ...others] = values.flatMap((value) => (typeof value === "number" ? [] : [value.info.units]));
  return { units: others.every((other) => other === units) ? units : undefined };
};

function binary(operator: string, a: Value, b: Value): Value {
  if (!Object.hasOwn(OPERATORS, operator))
    throw badInput(`${operator} is not an operator of expressions. They are ${Object.keys(OPERATORS).join(" ")}.`);
  const operation = OPERATORS[operator];
  const turned = [a, b].filter((value) => typeof value !== "number");
  // A direction that is turned is still one, and the angle between two wraps round as they do.
  const isTurn = "+-".includes(operator) || (operator === "%" && b === 360);
  if (isTurn && turned.some(({ info }) => info.isDirection))
    return computed([a, b], (one, other) => OPERATORS["%"](operation(one, other), 360), DIRECTION);
  // A sum with a number is as likely a change of units.
  return computed([a, b], operation, "+-".includes(operator) && turned.length === 2 ? unitsOf(turned) : {});
}

const negated = (value: Value): Value =>
  typeof value !== "number" && value.info.isDirection
    ? binary("-", 0, value)
    : computed([value], (number) => -number, unitsOf([value]));

/** `takes` has a letter for each argument: a variable, a number, either, or text. */
interface Callable {
  takes: string;
  call(args: never, scope: Scope): Value;
}

const elementary = (operation: Operation, takes = "e", keepsUnits = false): Callable => ({
  takes,
  call: (args: Value[]) => computed(args, operation, keepsUnits ? unitsOf(args) : {}),
});

const ofVector = (operation: Operation, labels?: Partial<VariableInfo>, doubt?: Doubt): Callable => ({
  takes: "ee",
  call: ([u, v]: Value[], scope) =>
    computed(
      typeof u === "number" || typeof v === "number" ? [u, v] : scope.eastAndNorth(u, v),
      operation,
      labels ?? unitsOf([u, v]),
      doubt,
    ),
});

const atDepth = (takes: string, depthOf: (first: number, second: number) => Depth): Callable => ({
  takes,
  call([variable, first, second]: [VariableWithCells, number, number]) {
    const depth = checkedDepth(depthOf(first, second));
    if (depth && !variable.info.levelCount) throw badInput(`${variable.info.name} has no levels to choose from.`);
    return cellsAtDepth(variable, depth);
  },
});

function converted([variable, units]: [VariableWithCells, string]): Value {
  const convert = conversion(variable.info.units, units);
  if (convert) return computed([variable], convert, { units });
  throw badInput(
    `There is no known way from ${quote(variable.info.units ?? "no units")} to ${quote(units)}. Write the arithmetic out.`,
  );
}

const FUNCTIONS: Record<string, Callable> = {
  ...Object.fromEntries(
    (["sqrt", "exp", "log", "log10", "sin", "cos", "tan"] as const).map((name) => [name, elementary(Math[name])]),
  ),
  abs: elementary(Math.abs, "e", true),
  min: elementary(Math.min, "ee", true),
  max: elementary(Math.max, "ee", true),
  pow: elementary(Math.pow, "ee"),
  where: {
    takes: "ev",
    call: ([test, kept]: [Value, VariableWithCells]) =>
      computed([test, kept], (passes, value) => (passes === 0 ? Number.NaN : value), {
        units: kept.info.units,
        isDirection: kept.info.isDirection,
      }),
  },
  hypot: ofVector((u, v) => Math.sqrt(u * u + v * v)),
  direction: ofVector((u, v) => bearingOf(u, v) || 0, DIRECTION, STILL),
  direction_from: ofVector((u, v) => bearingOf(-u, -v) || 0, DIRECTION, STILL),
  surface: atDepth("v", () => ({})),
  bottom: atDepth("v", () => ({ bottom: true })),
  at: atDepth("vn", (at) => ({ at })),
  layer: atDepth("vn", (layer) => ({ layer })),
  depth_mean: atDepth("vnn", (from, to) => ({ range: { from, to } })),
  convert: { takes: "vt", call: converted },
  on_elements: {
    takes: "v",
    call([variable]: VariableWithCells[]) {
      if (variable.info.levelCount)
        throw badInput(
          `on_elements() needs ${variable.info.name} at one depth, as in on_elements(surface(${variable.info.name})).`,
        );
      return onElements(variable);
    },
  },
  ...Object.fromEntries(
    Object.keys(TERRAIN).map((name) => [
      name,
      { takes: "v", call: ([heights]: VariableWithCells[]) => terrainOf(name, heights) },
    ]),
  ),
};

const KINDS: Record<string, string> = { v: "a variable", n: "a number", e: "a variable or number", t: "quoted text" };

/** A name with dots, as of a variable in a group. */
function dotted(node: jsep.Expression): string | undefined {
  const known = node as jsep.CoreExpression;
  if (known.type === "Identifier") return known.name;
  const group = known.type === "MemberExpression" && !known.computed && dotted(known.object);
  return group ? `${group}.${dotted(known.property)}` : undefined;
}

const textIn = (node: jsep.Expression): string | undefined =>
  node.type === "Literal" && typeof node.value === "string" ? node.value : undefined;

function called({ callee, arguments: nodes }: jsep.CallExpression, scope: Scope): Value {
  const name = dotted(callee)?.toLowerCase() ?? "";
  if (!Object.hasOwn(FUNCTIONS, name))
    throw badInput(
      `There is no function ${quote(name)}. The nearest names are ${nearestNames(name, Object.keys(FUNCTIONS)).join(", ")}.`,
    );
  const { takes, call } = FUNCTIONS[name];
  const args = nodes.map((node, i) => (takes[i] === "t" ? textIn(node) : evaluate(node, scope)));
  const fits = (arg: unknown, i: number): boolean =>
    (({ v: "object", n: "number", t: "string" })[takes[i]] ?? typeof arg) === typeof arg;
  if (args.length !== takes.length || !args.every(fits))
    throw badInput(`${name}() takes ${Array.from(takes, (kind) => KINDS[kind]).join(", then ")}.`);
  return call(args as never, scope);
}

function evaluate(node: jsep.Expression, scope: Scope): Value {
  const name = dotted(node) ?? textIn(node);
  if (name !== undefined) return scope.variable(name);
  const known = node as jsep.CoreExpression;
  if (known.type === "Literal" && typeof known.value === "number") return known.value;
  if (known.type === "CallExpression") return called(known, scope);
  // The parser binds a sign tighter than a power, and mathematics does not.
  if (known.type === "BinaryExpression" && /^(\^|\*\*)$/.test(known.operator) && known.left.type === "UnaryExpression")
    throw badInput("A sign before a power can be read in two ways. Write -(x^2) or pow(-x, 2).");
  if (known.type === "BinaryExpression")
    return binary(known.operator, evaluate(known.left, scope), evaluate(known.right, scope));
  if (known.type === "UnaryExpression" && known.operator === "+") return evaluate(known.argument, scope);
  if (known.type === "UnaryExpression" && known.operator === "-") return negated(evaluate(known.argument, scope));
  throw badInput("An expression is made of variables, numbers, operators and functions, as in hypot(u, v) * 100.");
}

/** The expression is parsed into a tree of variables; nothing of it is ever run as code. */
export function variableFrom(expression: string, scope: Scope): VariableWithCells {
  enforceLimit("expressionLength", expression.length, "The expression's length", "Derive it in steps.");
  let tree: jsep.Expression;
  try {
    tree = jsep(expression);
  } catch (error) {
    throw badInput(`The expression ${quote(expression)} cannot be read: ${messageOf(error)}.`);
  }
  const value = evaluate(tree, scope);
  if (typeof value === "number") throw badInput("The expression names no variable.");
  return value;
}
