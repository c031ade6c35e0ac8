import { type DiagnosticInit, listed } from "../../../diagnostic.ts";
import type { DialectScope } from "../../../dialect.ts";
import { directiveOf, type FieldElement, sitesOf } from "../../../source/source-schema.ts";
import { interfaceObjectsOver } from "../interface-objects.ts";
import { isVersion1 } from "../links.ts";
import { overridesOf } from "../overrides.ts";
import { ownershipOf } from "../ownership.ts";

/**
 * Where several Federation locations resolve a field, by themselves, by `@provides` or by an interface object, it is
 * shareable in each. No subscription is.
 */
export function* entityFieldSharing(scope: DialectScope): Iterable<DiagnosticInit> {
  const { own, all } = scope;
  const overrides = overridesOf(scope);
  const taken = new Set(overrides.flatMap(({ former }) => (former && !former.external ? former : [])));
  const resolves = (field: FieldElement): boolean =>
    !field.omitted &&
    !field.overridden &&
    !taken.has(field) &&
    (!field.external || ownershipOf(field.source).provided.has(field));

  for (const { name: type } of all.types.values()) {
    const objects = own.types.get(type)?.parts.filter(({ kind, role }) => kind === "object" && !role) ?? [];
    const holders = [...objects, ...interfaceObjectsOver(all, type)];
    if (holders.length < 2) continue;
    for (const name of new Set(holders.flatMap(({ fields }) => [...fields.keys()]))) {
      const resolving: FieldElement[] = [];
      for (const { fields } of holders) {
        const field = fields.get(name);
        if (field && resolves(field)) resolving.push(field);
      }
      if (resolving.length < 2 || resolving.every(isShareable)) continue;
      const unshared = resolving.filter((field) => !isShareable(field));
      const stray = overrides.find(({ field, former }) => !former && resolving.includes(field));
      const hint = stray ? ` Its @override names "${stray.from}", which is no location that has it.` : "";
      const wayOut =
        type === own.roots.subscription
          ? "A subscription's events come from one location, so keep it in one."
          : "Mark it @shareable if all give the same value, or keep it in one location.";
      yield {
        code: "INVALID_FIELD_SHARING",
        message: `${type}.${name} is resolved by ${locationsOf(resolving)}, but is not shareable in ${locationsOf(unshared)}.${hint} ${wayOut}`,
        coordinate: `${type}.${name}`,
        sites: sitesOf(resolving),
      };
    }
  }
}

function isShareable(field: FieldElement): boolean {
  const { source, parent } = field;
  if (parent.name === source.roots.subscription) return false;
  if (isVersion1(source) || field.external || ownershipOf(source).keys.has(field)) return true;
  return [field, parent].some((element) => directiveOf(element, "shareable"));
}

function locationsOf(fields: readonly FieldElement[]): string {
  return listed(fields.map(({ source, parent }) => (parent.role ? `${source.name} (as ${parent.name})` : source.name)));
}
