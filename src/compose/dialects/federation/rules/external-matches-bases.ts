import type { TypeNode } from "graphql";
import { print } from "../../../../base/graphql-versions.ts";
import { printType } from "../../../../supergraph/syntax.ts";
import { type DiagnosticInit, locationsOf } from "../../../diagnostic.ts";
import type { DialectScope } from "../../../dialect.ts";
import { mergeInputTypes, mergeOutputTypes } from "../../../merge/type-references.ts";
import { describeDefault, haveSameDefault } from "../../../source/defaults.ts";
import { externalFields } from "../../../source/externals.ts";
import type { Groups } from "../../../source/groups.ts";
import { type Element, type FieldElement, type InputElement, sitesOf } from "../../../source/source-schema.ts";
import { inheritedFields } from "../interface-objects.ts";

/**
 * Federation's external field is resolved somewhere, and agrees with what its bases merge to. Those may differ among
 * themselves, so this asks less than the rules of Composite Schemas, which compare it with each.
 */
export function* externalMatchesBases({ own, all }: DialectScope): Iterable<DiagnosticInit> {
  for (const { external, bases } of externalFields(own)) {
    const { name, coordinate, parent } = external;
    const everywhere = [
      ...(all.types.get(parent.name)?.fields.get(name)?.parts ?? []),
      ...inheritedFields(all, parent.name, name),
    ];
    if (everywhere.every((part) => part.external)) {
      const message = `${coordinate} is @external wherever it is defined, so nothing resolves it. Define it without @external in the location that owns it.`;
      if (external === everywhere[0])
        yield { code: "EXTERNAL_MISSING_ON_BASE", message, coordinate, sites: sitesOf(everywhere) };
    } else if (bases.length > 0) {
      yield* typeDiagnostics(external, bases, own);
      for (const argument of bases[0]?.arguments.keys() ?? []) {
        const defined = bases.flatMap((base) => base.arguments.get(argument) ?? []).filter(({ omitted }) => !omitted);
        if (defined.length === bases.length) yield* argumentDiagnostics(external, argument, defined);
      }
    }
  }
}

function* typeDiagnostics(
  external: FieldElement,
  bases: readonly FieldElement[],
  own: Groups,
): Iterable<DiagnosticInit> {
  const merged = mergeOutputTypes(bases, own);
  if (!merged) return;
  const basesAgree = bases.every((base) => same(base.node.type, merged));
  if (same(basesAgree ? external.node.type : mergeOutputTypes([...bases, external], own), merged)) return;
  yield diagnostic("EXTERNAL_TYPE_MISMATCH", external, bases, `is ${external.type}`, `Make it ${printType(merged)}`);
}

function* argumentDiagnostics(
  external: FieldElement,
  name: string,
  bases: readonly InputElement[],
): Iterable<DiagnosticInit> {
  const argument = external.arguments.get(name);
  const merged = mergeInputTypes(bases);
  if (!argument) {
    yield diagnostic("EXTERNAL_ARGUMENT_MISSING", external, bases, `lacks the argument ${name}`, "Add it");
    return;
  }
  if (merged && !same(mergeInputTypes([...bases, argument]), merged)) {
    yield diagnostic(
      "EXTERNAL_ARGUMENT_TYPE_MISMATCH",
      argument,
      bases,
      `is ${argument.type}`,
      `Make it ${printType(merged)}`,
    );
  }
  const model = bases.find(({ node }) => !node.defaultValue) ?? bases[0];
  if (model && !haveSameDefault(argument, model)) {
    const has = argument.node.defaultValue ? `defaults to ${print(argument.node.defaultValue)}` : "has no default";
    yield diagnostic(
      "EXTERNAL_ARGUMENT_DEFAULT_MISMATCH",
      argument,
      bases,
      has,
      `Make it the same, which is ${describeDefault(model)}`,
    );
  }
}

function same(one: TypeNode | undefined, other: TypeNode): boolean {
  return one !== undefined && printType(one) === printType(other);
}

function diagnostic(
  code: string,
  copy: Element,
  bases: readonly Element[],
  what: string,
  wayOut: string,
): DiagnosticInit {
  const owners = locationsOf(bases);
  return {
    code,
    message: `${copy.coordinate} ${what} in ${copy.source.name}, where the field is @external, unlike in ${owners}. ${wayOut}.`,
    coordinate: copy.coordinate,
    sites: sitesOf([copy, ...bases]),
  };
}
