/** Builds the shapes of the client's reply: its fields in the client's order, each with where routing put it. */
import { type GraphQLEnumType, getNamedType, isEnumType } from "graphql";
import type { Branch, Selection } from "../supergraph/selection.ts";
import { find, forTypes, type Head } from "./heads.ts";
import type { Shape, ShapeField } from "./plan.ts";

export class Shapes {
  readonly list: Shape[] = [];
  /** The enums that the shapes hold. */
  readonly enums = new Set<GraphQLEnumType>();
  readonly #indices = new Map<string, number>();

  of(branch: Branch, heads: readonly Head[]): number {
    const memo = `${branch.id} ${heads.map(({ slots, site }) => `${slots}${site.id}`).join(" ")}`;
    let index = this.#indices.get(memo);
    if (index === undefined) {
      const shape = forTypes(branch, heads, (selection) => this.#object(selection, heads));
      index = "only" in shape ? shape.only : this.list.push(shape) - 1;
      this.#indices.set(memo, index);
    }
    return index;
  }

  #object({ type, fields }: Selection, heads: readonly Head[]): number {
    const shaped = fields.map(({ key, name, definition, below: branch }): ShapeField => {
      const { reads, below } = find(heads, type, key);
      const named = getNamedType(definition.type);
      if (!branch && isEnumType(named)) this.enums.add(named);
      return {
        key,
        name,
        type: String(definition.type),
        reads,
        below: branch && below.length > 0 ? this.of(branch, below) : undefined,
      };
    });
    return this.list.push({ type, fields: shaped }) - 1;
  }
}
