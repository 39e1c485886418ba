import {
  GraphQLIncludeDirective,
  type GraphQLObjectType,
  type GraphQLResolveInfo,
  GraphQLSkipDirective,
  getArgumentValues,
  getDirectiveValues,
  Kind,
  type SelectionSetNode,
} from "graphql";
import { getOrCreate } from "../arrays.ts";
import { DEFAULT_MEASURES, FILLING_MEASURES, type Measure } from "../engine/statistics/measures.ts";
import { NAMED_MEASURES } from "../engine/statistics/series.ts";
import { withoutNulls } from "./arguments.ts";

export interface TableArguments {
  /** From the command line, in place of the rest. */
  measures?: Measure[];
  statistics?: string[];
  quantiles?: number[];
  thresholds?: number[];
  baseline?: { from: number; to: number };
}

export function tableMeasures({
  measures,
  statistics,
  quantiles = [],
  thresholds = [],
  baseline,
}: TableArguments): Measure[] {
  return (
    measures ?? [
      ...(statistics?.map((name) => NAMED_MEASURES.get(name) as Measure) ?? DEFAULT_MEASURES),
      ...quantiles.map((p): Measure => ({ kind: "quantile", p })),
      ...thresholds.map((threshold): Measure => ({ kind: "above", threshold })),
      ...(baseline ? [{ kind: "anomaly" as const, ...baseline }] : []),
    ]
  );
}

/** What the fields of a series that take arguments measure. */
export const FIELD_MEASURES = {
  quantile: ({ p }: { p: number }): Measure => ({ kind: "quantile", p }),
  fractionAbove: ({ threshold }: { threshold: number }): Measure => ({ kind: "above", threshold }),
  anomaly: ({ baselineFrom: from, baselineTo: to }: { baselineFrom: number; baselineTo: number }): Measure => ({
    kind: "anomaly",
    from,
    to,
  }),
};

function collect({ fieldNodes, fragments, schema, variableValues }: GraphQLResolveInfo): Measure[] {
  const fields = Object.assign(
    {},
    ...["FetchResult", "Series"].map((name) => (schema.getType(name) as GraphQLObjectType).getFields()),
  );
  const measures: Measure[] = [];
  const sets = new Set<SelectionSetNode | undefined>(fieldNodes.map((node) => node.selectionSet));
  for (const set of sets) {
    for (const selection of set?.selections ?? []) {
      if (selection.kind !== Kind.FIELD) {
        sets.add(
          selection.kind === Kind.FRAGMENT_SPREAD
            ? fragments[selection.name.value].selectionSet
            : selection.selectionSet,
        );
        continue;
      }
      const isLeftOut =
        getDirectiveValues(GraphQLSkipDirective, selection, variableValues)?.if === true ||
        getDirectiveValues(GraphQLIncludeDirective, selection, variableValues)?.if === false;
      if (isLeftOut) continue;
      const name = selection.name.value;
      const args = () => withoutNulls(getArgumentValues(fields[name], selection, variableValues));
      if (name === "series") sets.add(selection.selectionSet);
      else if (name === "filling") measures.push(...FILLING_MEASURES);
      else if (name === "table") measures.push(...tableMeasures(args()));
      else if (Object.hasOwn(FIELD_MEASURES, name))
        measures.push(FIELD_MEASURES[name as keyof typeof FIELD_MEASURES](args() as never));
      else if (NAMED_MEASURES.has(name)) measures.push(NAMED_MEASURES.get(name) as Measure);
    }
  }
  return measures;
}

// graphql-js hands the same nodes to every parent of one field in one request.
const known = new WeakMap<object, Measure[]>();

/** All that the query asks of the result or series being resolved, so that one read can serve it. */
export const selectedMeasures = (info: GraphQLResolveInfo): Measure[] =>
  getOrCreate(known, info.fieldNodes, () => collect(info));
