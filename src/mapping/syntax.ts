/**
 * The mapping language of connectors, which Apollo calls JSONSelection, once it is parsed. docs/guides/rest.md
 * describes it.
 */
import type { Json } from "./json.ts";

/** A value, the steps that lead on from it, and the block that reshapes the result. A whole mapping is one too. */
export interface Expression {
  /** An offset into the mapping's text, as is every `at`. */
  readonly at: number;
  readonly start: Start;
  readonly steps: readonly PathStepNode[];
  readonly block: readonly Item[] | undefined;
}

export type Start =
  /** `$`, the input of the nearest block. A path that begins with a key starts here. */
  | { readonly kind: "input" }
  /** `@`, the value that the nearest method was called on. */
  | { readonly kind: "subject" }
  | { readonly kind: "variable"; readonly name: string }
  /** A variable that `->as` has bound. Each binding has a slot of its own. */
  | { readonly kind: "bound"; readonly slot: number }
  | { readonly kind: "constant"; readonly value: Json }
  | { readonly kind: "list"; readonly items: readonly Expression[] }
  | { readonly kind: "object"; readonly members: readonly Required<Item>[] }
  /** `$(…)` is a fallback with one option. */
  | { readonly kind: "fallback"; readonly keepsNull: boolean; readonly options: readonly Expression[] };

export type PathStepNode =
  | { readonly kind: "key"; readonly at: number; readonly key: string }
  | { readonly kind: "optional" }
  | { readonly kind: "bind"; readonly slot: number; readonly value: Expression | undefined }
  | { readonly kind: "method"; readonly at: number; readonly name: string; readonly arguments: readonly Expression[] };

/** One without a key is merged into the block's result. */
export interface Item {
  readonly at: number;
  readonly key?: string;
  readonly value: Expression;
}

/** Text with `{…}` in it: a URL, or a header's value. */
export type StringTemplate = readonly (string | Expression)[];

export class MappingError extends Error {
  readonly at: number;

  constructor(message: string, at: number) {
    super(message);
    this.at = at;
  }
}
