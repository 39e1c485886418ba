/** A habit that makes the archive server an ERDDAP with one table. `rows` are its names, its units, then its data. */
export const tabledap =
  (rows: string[][], spoil = (csv: string) => csv) =>
  ({ path, query }) => {
    const [names] = rows;
    if (path.includes("/info/")) {
      const columnNames = ["Row Type", "Variable Name", "Attribute Name", "Data Type", "Value"];
      const table = { columnNames, rows: names.map((name) => ["variable", name, "", "double", ""]) };
      return { status: 200, body: JSON.stringify({ table }) };
    }
    const [chosen, ...constraints] = query.split("&");
    const tests = constraints.map((constraint) => constraint.split(">="));
    const csv = rows
      .filter((row, i) => i < 2 || tests.every(([name, least]) => row[names.indexOf(name)] >= least))
      .map((row) => `${(chosen ? chosen.split(",") : names).map((name) => row[names.indexOf(name)])}\n`);
    return { status: 200, body: Buffer.from(spoil(csv.join("")), "latin1") };
  };
