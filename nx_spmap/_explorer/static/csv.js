// Save nodes as a CSV file.

const PLAIN_NUMBER = /^-?\d+(\.\d+)?(e[+-]?\d+)?$/;
// A spreadsheet runs a cell that starts with one of these signs. Some part a line into cells at semicolons or tabs
// instead of commas, and then misread the quotes, so a cell may also start there, or at a line break.
const FORMULA_START = /(?<=^|[;\t\r\n])(?=[\s"\p{Cc}\p{Cf}]{0,100}[=+\-@＝＋－＠]|[\s"\p{Cc}\p{Cf}]{101})/gu;

// An apostrophe makes a spreadsheet take what follows as text.
function csvCell(value) {
  const text = Number.isNaN(value) ? "" : String(value ?? "");
  if (!text || PLAIN_NUMBER.test(text)) return text;
  const harmless = text.replace(FORMULA_START, "'").replace(/^[\t\r]/, "'$&");
  return `"${harmless.replaceAll('"', '""')}"`;
}

// Each column is a title, and a function from a node to its cell.
function csvColumns() {
  const columns = [["node", (node) => names[node]]];
  if (labels.some((label) => typeof label === "string")) columns.push(["shown as", labelOf]);
  if (texts) columns.push(["text", (node) => texts[node]]);
  columns.push([tree.heading, (node) => pathTo(tree.leaves[node])]);
  for (const [title, cells] of Object.entries(tree.columns)) columns.push([title, (node) => cells[tree.leaves[node]]]);
  for (const [title, values] of [...scores, ...facts]) columns.push([title, (node) => values[node]]);
  return columns;
}

function saveCsv(nodes) {
  const columns = csvColumns();
  const header = columns.map(([title]) => title);
  const rows = nodes.map((node) => columns.map(([, cellOf]) => cellOf(node)));
  const lines = [header, ...rows].map((row) => `${row.map(csvCell).join(",")}\r\n`);
  const byteOrderMark = "\ufeff"; // without it, Excel does not read the file as UTF-8
  const file = new Blob([byteOrderMark, lines.join("")], { type: "text/csv;charset=utf-8" });

  const link = document.createElement("a");
  link.href = URL.createObjectURL(file);
  link.download = "nodes.csv";
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}
