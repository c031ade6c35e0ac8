import { type DiagnosticInit, locationsOf } from "../../../diagnostic.ts";
import type { DialectScope } from "../../../dialect.ts";
import { directiveOf, type FieldElement, sitesOf, stringArgument } from "../../../source/source-schema.ts";
import { isKeyField } from "../key-fields.ts";

/**
 * Each of several locations that resolve a field has it in a key, or marks it `@shareable`, which a subscription
 * cannot be. Composite Schemas, "Invalid Field Sharing", and the last paragraph of "Invalid Shareable Usage".
 */
export function* invalidFieldSharing({ own }: DialectScope): Iterable<DiagnosticInit> {
  for (const { coordinate, parts } of own.fields) {
    if (parts.length < 2) continue;
    const overridden = parts.map((part) => stringArgument(directiveOf(part, "override"), "from"));
    const resolving = parts.filter(
      ({ external, parent, source }) => parent.kind === "object" && !external && !overridden.includes(source.name),
    );
    if (resolving.length < 2) continue;
    const unshared = resolving.filter((part) => !isShareable(part));
    if (unshared.length === 0) continue;

    const opening = `${coordinate} is resolved by ${locationsOf(resolving)}`;
    const diagnostic = { coordinate, sites: sitesOf(resolving) };
    if (parts[0].parent.name === own.roots.subscription) {
      yield { ...diagnostic, code: "INVALID_FIELD_SHARING", message: `${opening}. Keep it in one location.` };
      yield {
        ...diagnostic,
        code: "INVALID_SHAREABLE_USAGE",
        message: `${opening}, and a subscription cannot be made @shareable.`,
      };
      continue;
    }
    const stray = overridden.find((name) => name !== undefined && !parts.some(({ source }) => source.name === name));
    const hint =
      stray === undefined ? "" : ` Its @override names ${JSON.stringify(stray)}, which is no location that has it.`;
    const message = `${opening}, but is not shareable in ${locationsOf(unshared)}.${hint} Mark it @shareable if all give the same value, or keep it in one location.`;
    yield { ...diagnostic, code: "INVALID_FIELD_SHARING", message };
  }
}

function isShareable(field: FieldElement): boolean {
  return [field, field.parent].some((element) => directiveOf(element, "shareable")) || isKeyField(field);
}
