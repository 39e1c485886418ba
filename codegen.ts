import type { CodegenConfig } from "@graphql-codegen/cli";

// Fails on any operation, in the source or the tests, that the schema does not allow.
const config: CodegenConfig = {
  schema: "schema.graphql",
  documents: ["src/**/*.ts", "test/**/*.ts", "!test/generated/**"],
  emitLegacyCommonJSImports: false,
  generates: {
    "test/generated/": {
      preset: "client",
      presetConfig: { fragmentMasking: false },
      config: {
        documentMode: "string",
        useTypeImports: true,
        enumsAsTypes: true,
        scalars: { GeoJSON: "unknown", TableCell: "string | number", Upload: "File | string" },
      },
    },
  },
};

export default config;
