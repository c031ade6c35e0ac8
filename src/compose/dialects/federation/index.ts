/** Apollo Federation 1 and 2. docs/dialects/federation.md lists where this differs from Apollo's composer, and why. */
import type { Dialect, SourceRule } from "../../dialect.ts";
import { disallowedInaccessible } from "../../rules/disallowed-inaccessible.ts";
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
import { connect } from "./connect.ts";
import { isVersion1 } from "./links.ts";
import { lower } from "./lower.ts";
import { warningForPlain } from "./plain-locations.ts";
import { prepare } from "./prepare.ts";
import { apolloWouldRefuse } from "./rules/apollo-would-refuse.ts";
import { cacheTagInvalid } from "./rules/cache-tag-invalid.ts";
import { contextNameInvalid } from "./rules/context-name-invalid.ts";
import { entityFieldSharing } from "./rules/entity-field-sharing.ts";
import { extensionWithNoBase } from "./rules/extension-with-no-base.ts";
import { externalCollision } from "./rules/external-collision.ts";
import { externalMatchesBases } from "./rules/external-matches-bases.ts";
import { externalWithoutUse } from "./rules/external-without-use.ts";
import { fieldArgumentDefaultMismatch } from "./rules/field-argument-default-mismatch.ts";
import { fieldsMissingExternal } from "./rules/fields-missing-external.ts";
import { fromContextUsage } from "./rules/from-context-usage.ts";
import { interfaceKeyMissingImplementationType } from "./rules/interface-key-missing-implementation-type.ts";
import { interfaceKeyOnImplementations } from "./rules/interface-key-on-implementations.ts";
import { interfaceObjectUsage } from "./rules/interface-object-usage.ts";
import { keyFieldsPlain } from "./rules/key-fields-plain.ts";
import { overrideUsage } from "./rules/override-usage.ts";
import { policyOnInterface } from "./rules/policy-on-interface.ts";
import { requiresFitsMergedFields, requiresInvalidFields } from "./rules/requires-invalid-fields.ts";
import { shareableRuntimeTypes } from "./rules/shareable-runtime-types.ts";
import { returnedEnumValueMissing, takenEnumValueMissing } from "./rules/two-way-enum-mismatch.ts";
import { unsupportedOnInterface } from "./rules/unsupported-on-interface.ts";

const inVersion2 =
  (rule: SourceRule): SourceRule =>
  (source) =>
    isVersion1(source) ? [] : rule(source);

export const federation: Dialect = {
  name: "federation",
  prepare,
  sourceRules: [
    vocabularyValues(["key", "external", "override", "tag"]),
    keyInvalidFieldsType,
    keyInvalidSyntax,
    keyInvalidFields,
    keyDirectiveInFieldsArgument,
    keyFieldsPlain,
    cacheTagInvalid,
    interfaceKeyOnImplementations,
    providesInvalidFieldsType,
    providesInvalidSyntax,
    providesInvalidFields,
    providesDirectiveInFieldsArgument,
    providesFieldsHasArguments,
    providesOnNonCompositeField(["object", "interface", "union"]),
    requiresInvalidFields,
    unsupportedOnInterface,
    contextNameInvalid,
    fromContextUsage,
    policyOnInterface,
    inVersion2(fieldsMissingExternal),
    inVersion2(externalWithoutUse),
    externalOnInterface,
    externalCollision,
    overrideFromSelf,
    overrideOnInterface,
    invalidShareableUsage,
    disallowedInaccessible,
    queryRootTypeInaccessible,
  ],
  lower,
  connect,
  preMergeRules: [
    interfaceObjectUsage,
    overrideUsage,
    returnedEnumValueMissing,
    ...[
      extensionWithNoBase,
      externalMatchesBases,
      entityFieldSharing,
      shareableRuntimeTypes,
      fieldArgumentDefaultMismatch,
      inputFieldDefaultMismatch,
      takenEnumValueMissing,
    ].map(warningForPlain),
  ],
  mergesToSupertype: true,
  postMergeRules: [interfaceKeyMissingImplementationType, requiresFitsMergedFields, apolloWouldRefuse],
};
