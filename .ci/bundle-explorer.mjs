// Bundles the explorer's page into dist/explorer, so that users install no React. Does nothing if nothing has changed.
import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { build } from "esbuild";

const PAGE = "src/features/explorer/page";
const OUT = "dist/explorer";
const STAMP = `${OUT}/.inputs`;

const sources = readdirSync(PAGE).map((name) => `${PAGE}/${name}`);
const digest = createHash("sha256");
for (const file of [...sources, "src/features/explorer/explanation.ts", "package-lock.json", import.meta.filename])
  digest.update(readFileSync(file));
const inputs = digest.digest("hex");
if (existsSync(STAMP) && readFileSync(STAMP, "utf8") === inputs) process.exit();

const { metafile } = await build({
  entryPoints: {
    main: `${PAGE}/main.tsx`,
    "editor.worker": "monaco-editor/editor/editor.worker.js",
    "json.worker": "monaco-editor/languages/features/json/json.worker.js",
    "graphql.worker": "monaco-graphql/esm/graphql.worker.js",
  },
  outdir: OUT,
  bundle: true,
  minify: true,
  metafile: true,
  loader: { ".ttf": "dataurl" },
  logLevel: "error",
});

// The bundle is a copy of these packages, so their notices go with it.
const packages = new Set(
  Object.keys(metafile.inputs).flatMap((path) => /.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? []),
);
const notices = [...packages].sort().map((folder) => {
  const { name, version, license } = JSON.parse(readFileSync(`${folder}/package.json`, "utf8"));
  const files = readdirSync(folder).filter((file) => /licen[cs]e|notice/i.test(file));
  return [`${name} ${version} (${license})`, ...files.map((file) => readFileSync(`${folder}/${file}`, "utf8"))].join(
    "\n\n",
  );
});
writeFileSync(`${OUT}/NOTICES.txt`, notices.join(`\n\n${"-".repeat(80)}\n\n`));
writeFileSync(STAMP, inputs);
