/**
 * Runs validation rules in one visitor. graphql-js does the same, but first asks every rule about every kind of node,
 * and then tries every rule at every node, which is half of what validating a typical operation costs.
 */
import { type ASTNode, type ASTVisitFn, type ASTVisitor, BREAK } from "graphql";
import { append } from "../base/append.ts";

type Rule<Context> = (context: Context) => ASTVisitor;
type Visit = ASTVisitFn<ASTNode>;

interface Member {
  /** The node whose inside this rule does not want to see, or BREAK for all that is left. */
  skipping: unknown;
}

interface Hook {
  /** The rule's number, which keeps errors in graphql-js's order. */
  readonly order: number;
  readonly member: Member;
  readonly visit: Visit;
}

const ANY = "";

export function together<Context>(rules: readonly Rule<Context>[]): Rule<Context> {
  return (context) => {
    const enters = new Map<string, Hook[]>();
    const leaves = new Map<string, Hook[]>();
    for (const [order, rule] of rules.entries()) {
      const member = { skipping: undefined };
      const add = (hooks: Map<string, Hook[]>, kind: string, visit: Visit | undefined): void => {
        if (visit) append(hooks, kind, { order, member, visit });
      };
      // A visitor's type pairs each key with its kind of node, which the dispatch below keeps to.
      const visitor = rule(context) as Record<string, Visit | { enter?: Visit; leave?: Visit }>;
      for (const [key, given] of Object.entries(visitor)) {
        const { enter, leave } = typeof given === "function" ? { enter: given, leave: undefined } : given;
        if (key === "leave") add(leaves, ANY, enter);
        else add(enters, key === "enter" ? ANY : key, enter);
        add(leaves, key, leave);
      }
    }
    const skippers: Member[] = [];
    const [enter, leave] = [byKind(enters), byKind(leaves)];
    return {
      enter(node, key, parent, path, ancestors) {
        for (const { member, visit } of enter(node.kind)) {
          if (member.skipping) continue;
          const result = visit(node, key, parent, path, ancestors);
          if (result === BREAK) member.skipping = BREAK;
          if (result !== false) continue;
          member.skipping = node;
          skippers.push(member);
        }
      },
      leave(node, key, parent, path, ancestors) {
        for (const { member, visit } of leave(node.kind)) {
          if (!member.skipping && visit(node, key, parent, path, ancestors) === BREAK) member.skipping = BREAK;
        }
        for (let last = skippers.at(-1); last?.skipping === node; last = skippers.at(-1)) {
          last.skipping = undefined;
          skippers.pop();
        }
      },
    };
  };
}

/** The hooks for one kind, with those for any kind among them. */
function byKind(hooks: Map<string, Hook[]>): (kind: string) => readonly Hook[] {
  const any = hooks.get(ANY) ?? [];
  for (const [kind, own] of any.length > 0 ? hooks : []) {
    if (kind !== ANY)
      hooks.set(
        kind,
        [...own, ...any].sort((a, b) => a.order - b.order),
      );
  }
  return (kind) => hooks.get(kind) ?? any;
}
