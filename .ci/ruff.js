// node ruff.js FILE...: ruff's default lints and its formatter, as a check.
const fs = require("fs");
const { Workspace, PositionEncoding } = require("@astral-sh/ruff-wasm-nodejs");

const ruff = new Workspace({ "line-length": 100 }, PositionEncoding.Utf16);
for (const file of process.argv.slice(2)) {
  const source = fs.readFileSync(file, "utf8");
  const faults = ruff.check(source).map((f) => `${f.start_location.row}: ${f.code} ${f.message}`);
  if (ruff.format(source) !== source) faults.push("1: `ruff format` would change this file");
  for (const fault of faults) console.error(`${file}:${fault}`);
  if (faults.length > 0) process.exitCode = 1;
}
