import { readFileSync } from "node:fs";
import { globSync } from "tinyglobby";
import { expect, test } from "vitest";

const IMPORT =
  /(?:^(?:import|export|\}) (?!type )(?:.* )?from |\bimport\(|\blazyPackage<.*>\()"(?!node:)((?:@[\w.-]+\/)?\w[\w.-]*)/gm;

// In a checkout the tests' own packages are there too, so nothing else would show one that users lack.
test("every package that the source loads is installed with it", () => {
  const { dependencies, peerDependencies } = JSON.parse(readFileSync("package.json", "utf8"));
  // The explorer's page is bundled.
  const loaded = globSync("src/**/*.ts", { ignore: "src/features/explorer/page" }).flatMap((file) =>
    [...readFileSync(file, "utf8").matchAll(IMPORT)].map(([, name]) => name),
  );
  expect(loaded).toContain("undici");
  expect(loaded.filter((name) => !(name in dependencies || name in peerDependencies))).toEqual([]);
});
