import type { ObjectRef } from "@pothos/core";
import type { Argument } from "../requests/shared/arguments.ts";
import type { RequestKind, Result } from "../requests/shared/request.ts";
import { withoutNulls } from "../resolvers/arguments.ts";
import type { AnsweredRequest } from "../resolvers/requests.ts";
import { answerQuery, downloadUrl } from "../resolvers/requests.ts";
import { builder, NoticeType } from "./builder.ts";
import { ProvenanceType } from "./provenance.ts";
import { graphqlArguments } from "./request-arguments.ts";
import { TableType } from "./table.ts";

type Types = typeof builder.$inferSchemaTypes;

/** Returns the arguments of a kind of question that take an uploaded file. */
const uploadsOf = ({ question }: RequestKind): { name: string; isRequired: Argument["isRequired"] }[] =>
  Object.entries(question).flatMap(([name, { type, isRequired }]) => (type === "Upload" ? [{ name, isRequired }] : []));

/** Adds the fields that the answer to every kind of question has: warnings, provenance, table and downloadUrl. */
export function addAnswerFields<Answer extends Result & AnsweredRequest>(
  type: ObjectRef<Types, Answer>,
  kind: RequestKind,
  tableDescription = "The answer as rows and columns.",
): void {
  const { format: _format, separator: _separator, ...tableArguments } = kind.output;
  const { table } = kind;
  const uploads = uploadsOf(kind);
  builder.objectFields(type, (t) => ({
    warnings: t.field({
      type: [NoticeType],
      description: "Warnings about the answer. Read them before publishing the numbers.",
      resolve: ({ warnings }) => warnings,
    }),
    provenance: t.field({
      type: ProvenanceType,
      description: "The answer's sources, with their versions and licences, and the method that computed it.",
      resolve: ({ provenance }) => provenance,
    }),
  }));
  if (table)
    builder.objectField(type, "table", (t) =>
      t.field({
        type: TableType,
        description: tableDescription,
        args: graphqlArguments(t.arg, tableArguments),
        resolve: (result, args) => table(result, { ...result.args, ...withoutNulls(args) }),
      }),
    );
  // An address cannot carry a file, so a question that always needs an upload has no download address.
  if (uploads.some(({ isRequired }) => isRequired)) return;
  const urlDescription =
    "An address that downloads this answer as a file. The answer is computed again each time that the address is opened.";
  builder.objectField(type, "downloadUrl", (t) =>
    t.string({
      nullable: (uploads.length > 0) as true,
      description:
        uploads.length > 0
          ? `${urlDescription} Null where a table was uploaded: submit a job instead.`
          : urlDescription,
      args: graphqlArguments(t.arg, kind.output),
      resolve: (result, args, context) =>
        uploads.some(({ name }) => name in result.args)
          ? null
          : downloadUrl(result.kind, { ...result.args, ...withoutNulls(args) }, context),
    }),
  );
}

/** Adds the query that asks a kind of question, whose answer is of `type`. */
export function addQuery<
  Args extends object,
  Shape extends Result & AnsweredRequest,
  Answer extends Result & Omit<Shape, keyof AnsweredRequest>,
>(kind: RequestKind<Args, Answer>, type: ObjectRef<Types, Shape>): void {
  builder.queryField(kind.name, (t) =>
    t.field({
      type: type as ObjectRef<Types, unknown>,
      description: kind.description,
      args: graphqlArguments(t.arg, kind.question),
      resolve: (_, args, context) => answerQuery(kind, args, context),
    }),
  );
}
