/**
 * Returns a request interceptor that makes the archive server act as an ERDDAP server with one table. The first of
 * `rows` holds the column names, the second the units, and the rest the data. `alterCsv` may damage the reply.
 */
export const tabledap =
  (rows: string[][], alterCsv = (csv: string) => csv) =>
  ({ path, query }) => {
    const [names] = rows;
    if (path.includes("/info/")) {
      const columnNames = ["Row Type", "Variable Name", "Attribute Name", "Data Type", "Value"];
      const table = { columnNames, rows: names.map((name) => ["variable", name, "", "double", ""]) };
      return { status: 200, body: JSON.stringify({ table }) };
    }
    const [selectedColumns, ...constraints] = query.split("&");
    const lowerBounds = constraints.map((constraint) => constraint.split(">="));
    const csv = rows
      .filter((row, i) => i < 2 || lowerBounds.every(([name, minimum]) => row[names.indexOf(name)] >= minimum))
      .map(
        (row) => `${(selectedColumns ? selectedColumns.split(",") : names).map((name) => row[names.indexOf(name)])}\n`,
      );
    return { status: 200, body: Buffer.from(alterCsv(csv.join("")), "latin1") };
  };
