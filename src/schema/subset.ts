import { checkRequest } from "../requests/shared/answer.ts";
import type { ArgumentsOf } from "../requests/shared/request.ts";
import { subsetRequest } from "../requests/subset.ts";
import { requestArguments } from "../resolvers/arguments.ts";
import { downloadUrl } from "../resolvers/requests.ts";
import { builder } from "./builder.ts";
import { graphqlArguments } from "./request-arguments.ts";

builder.queryField("subsetUrl", (t) =>
  t.string({
    description:
      "Gives an address that downloads a variable's original cells and time steps within an area, as a file.",
    args: graphqlArguments(t.arg, { ...subsetRequest.question, ...subsetRequest.output }),
    async resolve(_, graphqlArgs, context) {
      const args = await requestArguments<ArgumentsOf<typeof subsetRequest>>(graphqlArgs);
      await checkRequest(subsetRequest, args, context.requests);
      return downloadUrl(subsetRequest, args, context);
    },
  }),
);
