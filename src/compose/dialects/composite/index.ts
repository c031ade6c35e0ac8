/**
 * The GraphQL Composite Schemas specification. docs/dialects/composite-schemas.md names the commit, and the choices
 * made.
 */
import type { DiagnosticInit } from "../../diagnostic.ts";
import type { Dialect } from "../../dialect.ts";
import { disallowedInaccessible } from "../../rules/disallowed-inaccessible.ts";
import { enumValuesMismatch } from "../../rules/enum-values-mismatch.ts";
import { externalOnInterface } from "../../rules/external-on-interface.ts";
import { inputFieldDefaultMismatch } from "../../rules/input-field-default-mismatch.ts";
import { invalidShareableUsage } from "../../rules/invalid-shareable-usage.ts";
import { keyDirectiveInFieldsArgument } from "../../rules/key-directive-in-fields-argument.ts";
import { keyInvalidFields } from "../../rules/key-invalid-fields.ts";
import { keyInvalidFieldsType } from "../../rules/key-invalid-fields-type.ts";
import { keyInvalidSyntax } from "../../rules/key-invalid-syntax.ts";
import { overrideFromSelf } from "../../rules/override-from-self.ts";
import { overrideOnInterface } from "../../rules/override-on-interface.ts";
import { providesDirectiveInFieldsArgument } from "../../rules/provides-directive-in-fields-argument.ts";
import { providesFieldsHasArguments } from "../../rules/provides-fields-has-arguments.ts";
import { providesInvalidFields } from "../../rules/provides-invalid-fields.ts";
import { providesInvalidFieldsType } from "../../rules/provides-invalid-fields-type.ts";
import { providesInvalidSyntax } from "../../rules/provides-invalid-syntax.ts";
import { providesOnNonCompositeField } from "../../rules/provides-on-non-composite-field.ts";
import { queryRootTypeInaccessible } from "../../rules/query-root-type-inaccessible.ts";
import { vocabularyValues } from "../../rules/vocabulary-values.ts";
import { grafbaseLinkOf, withoutLinks } from "./grafbase/link.ts";
import { connectLookups } from "./lookups.ts";
import { lower } from "./lower.ts";
import { connectOverrides } from "./overrides.ts";
import { omitRequiredInputs } from "./required-inputs.ts";
import { externalArgumentDefaultMismatch } from "./rules/external-argument-default-mismatch.ts";
import { externalArgumentMissing } from "./rules/external-argument-missing.ts";
import { externalArgumentTypeMismatch } from "./rules/external-argument-type-mismatch.ts";
import { externalMissingOnBase } from "./rules/external-missing-on-base.ts";
import { externalOverrideCollision } from "./rules/external-override-collision.ts";
import { externalProvidesCollision } from "./rules/external-provides-collision.ts";
import { externalRequireCollision } from "./rules/external-require-collision.ts";
import { externalTypeMismatch } from "./rules/external-type-mismatch.ts";
import { externalUnused } from "./rules/external-unused.ts";
import { fieldTypeKindsMergeable } from "./rules/field-type-kinds-mergeable.ts";
import { internalFieldSelected } from "./rules/internal-field-selected.ts";
import { invalidFieldSharing } from "./rules/invalid-field-sharing.ts";
import { isInvalidFieldType } from "./rules/is-invalid-field-type.ts";
import { isInvalidFields } from "./rules/is-invalid-fields.ts";
import { isInvalidSyntax } from "./rules/is-invalid-syntax.ts";
import { isInvalidUsage } from "./rules/is-invalid-usage.ts";
import { keyFieldsSelectInvalidType } from "./rules/key-fields-select-invalid-type.ts";
import { keyInvalidArguments } from "./rules/key-invalid-arguments.ts";
import { lookupMustHaveArguments } from "./rules/lookup-must-have-arguments.ts";
import { lookupReturnsList } from "./rules/lookup-returns-list.ts";
import { lookupReturnsNonNullableType } from "./rules/lookup-returns-non-nullable-type.ts";
import { overrideSourceHasOverride } from "./rules/override-source-has-override.ts";
import { providesFieldsMissingExternal } from "./rules/provides-fields-missing-external.ts";
import { requireInvalidFieldType } from "./rules/require-invalid-field-type.ts";
import { requireInvalidFields } from "./rules/require-invalid-fields.ts";
import { requireInvalidSyntax } from "./rules/require-invalid-syntax.ts";
import { requiredArgumentTypesMergeable } from "./rules/required-argument-types-mergeable.ts";
import { rootTypeUsed } from "./rules/root-type-used.ts";
import { typeDefinitionInvalid, typeDefinitionUnusable } from "./rules/type-definition-invalid.ts";
import { VOCABULARY } from "./vocabulary.ts";

/** The rules stand in the specification's order. Those that bind every dialect are in `rules/common.ts`. */
export const composite: Dialect = {
  name: "composite",
  prepare(written, { name }) {
    const diagnostics: DiagnosticInit[] = [];
    const document = grafbaseLinkOf(written) ? withoutLinks(name, written, diagnostics) : written;
    diagnostics.push(...typeDefinitionUnusable(name, document, VOCABULARY));
    return { document, vocabulary: VOCABULARY, diagnostics };
  },
  sourceRules: [
    vocabularyValues(["override"]),
    disallowedInaccessible,
    typeDefinitionInvalid(VOCABULARY),
    queryRootTypeInaccessible,
    rootTypeUsed,
    externalUnused,
    externalOverrideCollision,
    externalProvidesCollision,
    externalRequireCollision,
    externalOnInterface,
    isInvalidSyntax,
    isInvalidFieldType,
    isInvalidUsage,
    keyFieldsSelectInvalidType,
    keyDirectiveInFieldsArgument,
    keyInvalidArguments,
    keyInvalidSyntax,
    keyInvalidFields,
    keyInvalidFieldsType,
    internalFieldSelected,
    lookupMustHaveArguments,
    lookupReturnsNonNullableType,
    lookupReturnsList,
    overrideFromSelf,
    overrideOnInterface,
    providesDirectiveInFieldsArgument,
    providesFieldsHasArguments,
    providesFieldsMissingExternal,
    providesInvalidSyntax,
    providesInvalidFields,
    providesInvalidFieldsType,
    providesOnNonCompositeField(["object", "interface"]),
    requireInvalidSyntax,
    requireInvalidFieldType,
    invalidShareableUsage,
  ],
  lower,
  connect(scope) {
    connectOverrides(scope);
    omitRequiredInputs(scope);
    return scope.own.sources.flatMap((source) => [...connectLookups(source, scope.all)]);
  },
  preMergeRules: [
    enumValuesMismatch,
    fieldTypeKindsMergeable,
    requiredArgumentTypesMergeable,
    inputFieldDefaultMismatch,
    externalArgumentDefaultMismatch,
    externalArgumentMissing,
    externalArgumentTypeMismatch,
    externalMissingOnBase,
    externalTypeMismatch,
    overrideSourceHasOverride,
    invalidFieldSharing,
  ],
  mergesToSupertype: true,
  hiddenInputsMayDiffer: true,
  hasExactValues: true,
  showsNonNullInputFields: true,
  postMergeRules: [isInvalidFields, requireInvalidFields],
};
