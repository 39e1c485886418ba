import { eastwardName, northwardName } from "../../../cf/earth-currents.ts";
import { badInput, notFound, quote, TidegateError } from "../../../errors.ts";
import { enforceLimit } from "../../../limits.ts";
import { CellVariable } from "../cell-variable.ts";
import type { Derivation } from "../stored-types.ts";
import {
  hasCells,
  requireReadable,
  unreadable,
  type Variable,
  type VariableWithCells,
  variableNamed,
} from "../variable.ts";
import { type Scope, variableFrom } from "./expression.ts";
import { offeredDerivations } from "./vector-pairs.ts";

/** A variable computed from others of its dataset. */
export function derive(
  dataset: string,
  { name, expression, units, longName }: Derivation,
  variables: Variable[],
): VariableWithCells {
  let inputs = 0;
  const scope: Scope = {
    variable(wanted) {
      const variable = variableNamed(variables, wanted);
      if (!variable)
        throw notFound(
          "variable",
          wanted,
          variables.map(({ info }) => info.name),
          dataset,
        );
      requireReadable(variable);
      inputs += variable.inputCount ?? 1;
      enforceLimit("expressionInputs", inputs, "The number of variables that the expression reads", "Simplify it.");
      if (hasCells(variable)) return variable;
      throw badInput(
        `${quote(wanted)} is a table's column, and expressions are over grids and meshes. Add the column to the table.`,
      );
    },
    eastAndNorth(u, v) {
      const turned = [eastwardName(u.info.name), northwardName(v.info.name)].map((part) =>
        variableNamed(variables, part),
      );
      if (!turned.every(hasCells)) return [u, v];
      if (variables.includes(u) && variables.includes(v)) return turned;
      throw badInput(
        `${u.info.name} and ${v.info.name} run along the grid, not east and north. Use ${turned.map(({ info }) => info.name).join(" and ")}.`,
      );
    },
  };
  const computed = variableFrom(expression, scope);
  const { levelCount, isDirection } = computed.info;
  const info = { dataset, name, longName, expression, levelCount, isDirection, units: units ?? computed.info.units };
  const variable: VariableWithCells = new CellVariable({ ...computed, info });
  variable.inputCount = inputs;
  // All variables of a dataset share its credits, and an expression that is given with a question must carry them too.
  variable.origin = variables[0]?.origin;
  return variable;
}

/** The variables with those derived from them. One whose inputs have gone stays listed, with its problem. */
export function withDerived(dataset: string, stored: Variable[], derivations: Derivation[] = []): Variable[] {
  const variables = [...stored];
  for (const derivation of [...offeredDerivations(stored), ...derivations]) {
    const { name, expression, units } = derivation;
    let variable: Variable;
    try {
      variable = derive(dataset, derivation, variables);
    } catch (error) {
      if (!(error instanceof TidegateError)) throw error;
      variable = unreadable({ dataset, name, expression, units, problem: error.message.replace(/\.$/, "") });
    }
    // A user's own takes the place of one that was offered, or of one that the files have since gained.
    const place = variables.findIndex(({ info }) => info.name === name);
    variables[place < 0 ? variables.length : place] = variable;
  }
  return variables;
}
