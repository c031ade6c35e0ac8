/** Plans for people: as text, one line for each step, and as a Mermaid flowchart. */
import {
  type EntitySource,
  type Fetch,
  type Input,
  type ObjectSite,
  type Plan,
  type Step,
  withoutFragileMarks,
} from "./plan.ts";

/** A step's line starts with the number of its fetch, which is also the suffix of that request's operation name. */
export function printPlan(plan: Plan): string {
  const width = Math.max(0, ...plan.fetches.map(({ location }) => location.length));
  const entitySources = firstEntitySources(plan);
  const lines = plan.fetches.flatMap((fetch, index) => {
    const head = `${index + 1} ${fetch.location.padEnd(width)}  `;
    const after = fetch.after.length > 0 ? `  # after ${fetch.after.map((earlier) => earlier + 1).join(", ")}` : "";
    return stepsOf(plan, fetch, entitySources).map((text, line) =>
      line === 0 ? head + text + after : " ".repeat(head.length) + text,
    );
  });
  const fragments = plan.fragments.map((text) => withClientVariables(plan, text));
  return lines.length > 0 ? [...lines, ...fragments].join("\n") : "No location is asked.";
}

/** `serger plan --format json` has always called a site's entity sources `feeds`, and scripts may read them. */
export function printPlanJson(plan: Plan): string {
  const plain = (_: string, value: unknown): unknown =>
    typeof value === "string" ? withoutFragileMarks(value) : value;
  return JSON.stringify(plan, plain, 2).replace(/^( +)"entitySources": \[(\]|\n +\{)/gm, '$1"feeds": [$2');
}

export function printMermaid(plan: Plan): string {
  const entitySources = firstEntitySources(plan);
  // Mermaid reads entity codes in a label, and a literal may hold anything.
  const label = (text: string): string =>
    text.replace(/[^\w {}().,:$!-]/gu, (character) => `#${character.codePointAt(0)};`);
  const nodes = plan.fetches.map((fetch, index) => {
    const steps = stepsOf(plan, fetch, entitySources).map(label);
    return `  fetch${index + 1}["<b>${index + 1} ${label(fetch.location)}</b><br>${steps.join("<br>")}"]`;
  });
  const edges = plan.fetches.flatMap(({ after }, index) =>
    after.map((earlier) => `  fetch${earlier + 1} --> fetch${index + 1}`),
  );
  return ["flowchart TD", ...nodes, ...edges].join("\n");
}

/** An entity source for each step, to show what its values are read from. */
function firstEntitySources({ sites }: Plan): Map<number, EntitySource> {
  const objectSites = sites.flatMap((site): ObjectSite[] => ("types" in site ? Object.values(site.types) : [site]));
  const all = objectSites.flatMap(({ entitySources }) => entitySources.flatMap(withFallbacks));
  return new Map(all.reverse().map((entitySource) => [entitySource.step, entitySource]));
}

function withFallbacks(source: EntitySource): EntitySource[] {
  return "otherwise" in source && source.otherwise ? [source, ...withFallbacks(source.otherwise)] : [source];
}

function stepsOf(plan: Plan, { steps, kind }: Fetch, entitySources: ReadonlyMap<number, EntitySource>): string[] {
  return steps.flatMap((index) => {
    const step = plan.steps[index];
    const text = step && withClientVariables(plan, printStep(step, entitySources.get(index)));
    return text ? [kind === "query" ? text : `${kind} ${text}`] : [];
  });
}

function printStep({ call, values, parts }: Step, entitySource: EntitySource | undefined): string {
  const itself = entitySource && "foreignKey" in entitySource ? `$.${entitySource.foreignKey.wire}` : "$";
  const inputs = entitySource?.inputs.map((input) => printInput(input, itself)) ?? [];
  const pieces = parts.flatMap(({ text }) => text.pieces);
  const selection = pieces
    .map((piece) => (typeof piece === "string" ? piece : inputs[piece]))
    .join("")
    .trim();
  if (!call) return selection;
  const members = (into: string): string[] =>
    values.flatMap((value, index) => (value.into === into ? [`${value.name}: ${inputs[index]}`] : []));
  const { representation, constants, around, on } = call;
  const given = around
    ? [around.map((text, index) => (index > 0 ? inputs[index - 1] + text : text)).join("")]
    : members("resolver");
  if (representation) given.push(`${representation.name}: {${members("representation").join(", ")}}`);
  if (constants) given.push(constants);
  const field = `${call.path.join(".")}(${given.join(", ")})`;
  return call.gives === "leaf" ? field : `${field} ${on ? `on ${on} ` : ""}{ ${selection} }`;
}

function printInput(input: Input, from: string): string {
  switch (input.kind) {
    case "constant":
      return input.json;
    case "context":
      return `^${input.id}`;
    case "renamed":
      return printInput(input.value, from);
    case "itself":
      return from;
    case "field": {
      const path = `${from}.${input.reads[0]?.wire}`;
      return input.below ? printInput(input.below, path) : path;
    }
    case "object":
      return `{${input.members.map(({ name, value }) => `${name}: ${printInput(value, from)}`).join(", ")}}`;
    default: {
      const options = input.kind === "first" ? input.options : Object.values(input.types);
      return [...new Set(options.map((option) => printInput(option, from)))].join(" | ");
    }
  }
}

function withClientVariables({ declarations }: Plan, text: string): string {
  return withoutFragileMarks(text).replace(/"(?:[^"\\]|\\.)*"|\$v(\d+)/g, (match, number?: string) =>
    number ? `$${declarations[Number(number)]?.variable}` : match,
  );
}
