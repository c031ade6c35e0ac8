/** The rules that bind every location, whatever it speaks. A dialect lists its own beside these, never these again. */
import type { PostMergeRule, PreMergeRule, SourceRule } from "../dialect.ts";
import { accessAndCostValues, accessRulesNotEnforced } from "../directives/access-and-cost.ts";
import { relationField } from "../directives/relation/read.ts";
import { visibilityProfiles } from "../directives/visibility.ts";
import { accessRuleEmpty } from "./access-rule-empty.ts";
import { emptyMergedType } from "./empty-merged-type.ts";
import { enumTypeDefaultValueInaccessible } from "./enum-type-default-value-inaccessible.ts";
import { interfaceFieldsImplemented } from "./interface-fields-implemented.ts";
import { keyTypeNotConvertible } from "./key-type-not-convertible.ts";
import { noQueries } from "./no-queries.ts";
import { nonNullInputFieldIsInaccessible } from "./non-null-input-field-is-inaccessible.ts";
import { overlayTargetMissing } from "./overlay-target-missing.ts";
import { referenceToHiddenType } from "./reference-to-hidden-type.ts";
import { requiredArgumentHidden } from "./required-argument-hidden.ts";
import { requiredInputDropped } from "./required-input-dropped.ts";
import { stitchEntriesIgnored } from "./stitch-entries-ignored.ts";
import { stitchingDirectivesIgnored } from "./stitching-directives-ignored.ts";
import { typeKindMismatch } from "./type-kind-mismatch.ts";
import { typesNotMergeable } from "./types-not-mergeable.ts";
import { valuesOfCorrectType } from "./values-of-correct-type.ts";

export const SOURCE_RULES: readonly SourceRule[] = [
  valuesOfCorrectType,
  visibilityProfiles,
  accessAndCostValues,
  accessRulesNotEnforced,
  accessRuleEmpty,
  relationField,
  stitchEntriesIgnored,
  stitchingDirectivesIgnored,
  overlayTargetMissing,
];

export const PRE_MERGE_RULES: readonly PreMergeRule[] = [
  typeKindMismatch,
  typesNotMergeable,
  requiredInputDropped,
  requiredArgumentHidden,
];

export const POST_MERGE_RULES: readonly PostMergeRule[] = [
  noQueries,
  emptyMergedType,
  referenceToHiddenType,
  interfaceFieldsImplemented,
  nonNullInputFieldIsInaccessible,
  enumTypeDefaultValueInaccessible,
  keyTypeNotConvertible,
];
