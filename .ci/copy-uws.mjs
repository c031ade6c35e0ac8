// Copies the binaries of uWebSockets.js for Node 20 to dist/uws. They are about a quarter of the package that has them,
// all of which npm would install on every Node if we depended on it.
import { cpSync, readdirSync } from "node:fs";

const FROM = "node_modules/@trufflesuite/uws-js-unofficial";
const OUT = "dist/uws";
/** `process.versions.modules` in Node 20. The package has nothing newer. */
const ABI = 115;

// A router that is running has its binary mapped, so none is written twice.
for (const name of readdirSync(`${FROM}/binaries`))
  if (name.endsWith(`_${ABI}.node`)) cpSync(`${FROM}/binaries/${name}`, `${OUT}/${name}`, { force: false });
cpSync(`${FROM}/LICENSE`, `${OUT}/LICENSE`);
