import {
  type FieldNode,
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
import { parseStatistic, STATISTICS, withParameters } from "../engine/statistics/registry.ts";
import type { Statistic, StatisticDefinition } from "../engine/statistics/statistic.ts";
import type { TotalKind } from "../engine/statistics/totals.ts";
import { type fetchRequest, statisticsOf } from "../requests/fetch.ts";
import type { ArgumentsOf } from "../requests/shared/request.ts";
import { withoutNulls } from "./arguments.ts";

/** A selection holds the arguments of a fetch that follow from the fields that a query selects. */
export interface Selection {
  stat: string[];
  totals: TotalKind[];
}

const STATISTIC_BY_FIELD = new Map(STATISTICS.map((definition) => [definition.field ?? definition.name, definition]));

/** Returns the statistic that a field of Series gives with these arguments. */
export const statisticOfField = (definition: StatisticDefinition, args: Record<string, unknown>): Statistic =>
  withParameters(
    definition,
    definition.parameters?.map(({ name }) => args[name] as number),
  );

/** Returns the fields that are selected on a fetch's result and on its series, through any fragments. */
function selectedFields({ fieldNodes, fragments, variableValues }: GraphQLResolveInfo): FieldNode[] {
  const fields: FieldNode[] = [];
  // The loop also visits selection sets that are added while it runs, and the Set ensures that each is visited once.
  const sets = new Set<SelectionSetNode | undefined>(fieldNodes.map((node) => node.selectionSet));
  for (const set of sets) {
    for (const node of set?.selections ?? []) {
      const isSkipped =
        getDirectiveValues(GraphQLSkipDirective, node, variableValues)?.if === true ||
        getDirectiveValues(GraphQLIncludeDirective, node, variableValues)?.if === false;
      if (isSkipped) continue;
      if (node.kind === Kind.FRAGMENT_SPREAD) sets.add(fragments[node.name.value].selectionSet);
      else if (node.kind === Kind.INLINE_FRAGMENT || node.name.value === "series") sets.add(node.selectionSet);
      else fields.push(node);
    }
  }
  return fields;
}

function readSelection(info: GraphQLResolveInfo): Selection {
  const fieldsOf = (type: string) => (info.schema.getType(type) as GraphQLObjectType).getFields();
  const definitions = { ...fieldsOf("FetchResult"), ...fieldsOf("Series") };
  const statistics: Statistic[] = [];
  const totals: TotalKind[] = [];
  for (const node of selectedFields(info)) {
    const name = node.name.value;
    const readArguments = () => withoutNulls(getArgumentValues(definitions[name], node, info.variableValues));
    const definition = STATISTIC_BY_FIELD.get(name);
    if (definition) statistics.push(statisticOfField(definition, readArguments()));
    if (name === "filling") statistics.push(parseStatistic("filled"));
    if (name === "table" || name === "columns") {
      const args: Partial<ArgumentsOf<typeof fetchRequest>> = readArguments();
      statistics.push(...statisticsOf(args));
      totals.push(...(args.totals ?? []));
    }
  }
  return { stat: statistics.map(({ key }) => key), totals };
}

/**
 * Returns every statistic that a query selects under a fetch or series field, so that a single read can serve them all.
 */
export const selectionOf = (info: GraphQLResolveInfo, cache: Map<object, Selection>): Selection =>
  // graphql-js passes the same nodes for every parent of one field, so each field is examined once.
  getOrCreate(cache, info.fieldNodes, () => readSelection(info));
