// Compiles the JSON scanner to dist/scanner.wasm. Does nothing if nothing has changed.
import { createHash } from "node:crypto";
import { existsSync, readFileSync, writeFileSync } from "node:fs";

const SOURCE = "assembly/scanner.ts";
const OUT = "dist/scanner.wasm";
const STAMP = "dist/.scanner-inputs";

const digest = createHash("sha256");
for (const file of [SOURCE, "package-lock.json", import.meta.filename]) digest.update(readFileSync(file));
const inputs = digest.digest("hex");
if (existsSync(OUT) && existsSync(STAMP) && readFileSync(STAMP, "utf8") === inputs) process.exit();

const { main } = await import("assemblyscript/asc");
// 14 pages of 64 kB hold the window and the most records that it can give.
const flags = "-O3 --enable simd --runtime stub --noAssert --use abort= --initialMemory 14 --maximumMemory 14".split(
  " ",
);
const { error } = await main([SOURCE, "--outFile", OUT, ...flags], { stdout: process.stdout, stderr: process.stderr });
if (error) process.exit(1);
writeFileSync(STAMP, inputs);
