/** The commands and their flags. Each command's code is loaded when it runs, so that the others start fast. */

import { Command, CommanderError, Option } from "commander";
import { VERSION } from "../base/version.ts";
import { header, since, wholeNumber } from "./flags.ts";

const configOption = (): Option => new Option("-c, --config <file>", "the configuration (default: serger.yaml)");
const supergraphOption = (): Option =>
  new Option("-s, --supergraph <file|url>", "a supergraph, serger's or Apollo's, to use in place of composing");
const profileOption = (): Option =>
  new Option("--profile <name>", "a visibility profile, or * for the whole graph (default: visibility.default)");
const repeated = (value: string, earlier: readonly string[] = []): string[] => [...earlier, value];
const schemaOption = (): Option =>
  new Option("--schema <location=file>", "use this file or glob as that location's schema; repeatable").argParser(
    repeated,
  );
const pulledOption = (): Option =>
  new Option("--pulled <folder>", "use the schemas that serger pull saved there, and ask no service");
const sinceOption = (): Option =>
  new Option("--since <time>", "count only use since then, as in 30d or 2026-12-24 (default: all)").argParser(since);
const formatOption = (...formats: string[]): Option =>
  new Option("--format <format>", "how to print the result").choices(formats).default(formats[0]);
const examples = (...lines: string[]): string => `\nExamples:\n${lines.map((line) => `  ${line}`).join("\n")}`;

export function createProgram(): Command {
  const program = new Command("serger")
    .description("Joins GraphQL services of every federation dialect into one graph.")
    .version(VERSION)
    .showHelpAfterError("Add --help to see how it is called.")
    .addHelpText(
      "after",
      "\nExit status: 0 done, 1 the input is at fault, 2 a wrong call or an unusable configuration.",
    )
    .exitOverride();

  program
    .command("serve")
    .summary("run the router")
    .description(
      "Runs the router. Flags win over the configuration. SIGHUP reloads the configuration and the schemas, and " +
        "SIGTERM or SIGINT stops it once the requests under way have ended.",
    )
    .addOption(configOption())
    .addOption(supergraphOption())
    .option("--host <host>", "the address to listen on; 0.0.0.0 in a container (default: 127.0.0.1)")
    .option("-p, --port <port>", "the port to listen on; 0 takes any that is free (default: 4000)")
    .option("--threads <count|auto>", "how many threads serve requests (default: 1)")
    .option("-w, --watch", "reload when the configuration, a schema or the supergraph's file changes")
    .addHelpText("after", examples("serger serve", "serger serve --supergraph supergraph.graphql --threads auto"))
    .action(async (flags) => void (await (await import("./serve.ts")).serve(flags)));

  program
    .command("compose")
    .summary("compose the locations into a supergraph")
    .description("Composes the locations' schemas into a supergraph, and prints it unless --out is given.")
    .addOption(configOption())
    .option("-o, --out <file>", "write the supergraph to this file")
    .option("--api <file>", "write the API schema, which is what clients see, to this file")
    .option("--check", "write nothing; exit with 1 and print a diff if --out or --api is out of date")
    .addOption(schemaOption())
    .addOption(pulledOption())
    .addOption(profileOption())
    .addOption(formatOption("text", "json"))
    .addHelpText(
      "after",
      examples("serger compose --out supergraph.graphql", "serger compose --api partner.graphql --profile partner"),
    )
    .action(async (flags) => (await import("./compose.ts")).compose(flags));

  program
    .command("check")
    .summary("list what a change of schemas would break")
    .description(
      "Composes the locations, and compares what clients would see with an older supergraph. " +
        "Exits with 1 if the locations do not compose or a client would break.",
    )
    .addOption(configOption())
    .requiredOption("--against <file|url>", "the older supergraph, serger's or Apollo's")
    .option(
      "--operations <glob...>",
      "the clients' operations, in GraphQL files, scripts or manifests; a change that none uses passes",
    )
    .addOption(schemaOption())
    .addOption(pulledOption())
    .option("--profile <name>", "compare only this visibility profile (default: each that a request can have)")
    .option("--usage", "read the routers' usage records; a change that no client has used passes")
    .addOption(sinceOption().implies({ usage: true }))
    .addOption(formatOption("text", "json", "markdown"))
    .addHelpText(
      "after",
      examples(
        "serger check --against supergraph.graphql",
        "serger check --against supergraph.graphql --usage --format markdown",
        "serger check --against supergraph.graphql --schema shop=schema.graphql --operations 'app/**/*.graphql'",
      ),
    )
    .action(async (flags) => (await import("./check.ts")).check(flags));

  program
    .command("usage")
    .summary("show which clients use which fields")
    .description("Adds up the routers' usage records, by field, argument, input field and enum value, and by client.")
    .addOption(configOption())
    .addOption(supergraphOption())
    .addOption(pulledOption())
    .option("--coordinate <coordinate>", "only this, and what it holds: Hut, Hut.name or 'Query.huts(first:)'")
    .option("--deprecated", "only what is deprecated")
    .option("--unused", "only what no client has used")
    .addOption(sinceOption())
    .addOption(formatOption("text", "json", "markdown"))
    .addHelpText(
      "after",
      examples("serger usage --coordinate Hut.name", "serger usage --deprecated --unused --since 30d"),
    )
    .action(async (flags) => (await import("./usage/usage.ts")).usage(flags));

  program
    .command("compare")
    .summary("compare the replies of two GraphQL endpoints")
    .description(
      "Sends each operation to both endpoints, and shows where the replies differ. The order of keys and the wording " +
        "of errors do not count. Exits with 1 on a difference or a failure, or if nothing could be compared.",
    )
    .argument("<url>", "the first endpoint")
    .argument("<other-url>", "the second")
    .argument("<files...>", "files or globs: GraphQL, scripts, manifests, or requests as .json or .jsonl")
    .option("--variables <json>", "the variables of operations that have none of their own")
    .option("-H, --header <header>", 'a header for both, as "Name: value"; may be repeated', header)
    .option("--ignore <path>", "a path not to compare, such as huts.updatedAt or '**.updatedAt'; repeatable", repeated)
    .option("--concurrency <count>", "how many operations are under way at once", wholeNumber(1, 1000), 4)
    .option("--timeout <seconds>", "how long a reply may take", wholeNumber(1, 3600), 30)
    .option("--allow-mutations", "send mutations too, once to each endpoint, and everything one at a time")
    .addOption(formatOption("text", "json"))
    .addHelpText(
      "after",
      examples("serger compare http://127.0.0.1:4100/graphql http://127.0.0.1:4000/graphql manifest.json"),
    )
    .action(async (url, other, files, flags) =>
      (await import("./compare/compare.ts")).compareEndpoints(url, other, files, flags),
    );

  program
    .command("pull")
    .summary("save the schemas of running services")
    .description("Saves the schemas that services are asked for, so that compose and check can do without them.")
    .argument("[location...]", "the locations to ask (default: each that has no schema file)")
    .addOption(configOption())
    .option("-o, --out <folder>", "where to write LOCATION.graphql", "schemas")
    .addHelpText("after", examples("serger pull", "serger check --against supergraph.graphql --pulled schemas"))
    .action(async (names, flags) => (await import("./pull.ts")).pull(names, flags));

  program
    .command("init")
    .summary("write a configuration for running services")
    .description(
      "Asks running services for their schemas, or reads their OpenAPI documents, and writes a configuration for them. " +
        "Services whose names collide get a prefix. Relations that their fields' names suggest go into overlay files, as comments.",
    )
    .argument(
      "<url...>",
      "each service's GraphQL endpoint, or the file or URL of its OpenAPI document; NAME= before it names it",
    )
    .option("-c, --config <file>", "the configuration to write (default: serger.yaml)")
    .option("-H, --header <name: value>", "a header that the services need; repeatable", repeated)
    .option("--force", "replace files that exist")
    .addHelpText("after", examples("serger init http://localhost:4001/graphql orders=http://localhost:4002/graphql"))
    .action(async (urls, flags) => (await import("./init.ts")).init(urls, flags));

  program
    .command("plan")
    .summary("show how an operation would be fetched")
    .description("Shows the requests that the router would send for an operation, without sending them.")
    .argument("<operation-file>", "a file with the operation, or - for standard input")
    .addOption(configOption())
    .addOption(supergraphOption())
    .option("--operation-name <name>", "which operation, if the file has several")
    .option("--variables <json>", "the variables, of which @skip and @include can change the plan")
    .addOption(profileOption())
    .addOption(formatOption("text", "json", "mermaid"))
    .addHelpText(
      "after",
      examples("serger plan checkout.graphql", "echo '{ huts { name rating } }' | serger plan - --format mermaid"),
    )
    .action(async (file, flags) => (await import("./plan.ts")).plan(file, flags));

  program
    .command("bench")
    .summary("load-test a running router with your own operations")
    .description("Sends the operations in turn, and reports the rate, the latency and the errors of each.")
    .argument("<url>", "the router's GraphQL endpoint")
    .argument("<files...>", "files or globs: GraphQL operations, or requests as .json or .jsonl")
    .option("--variables <json>", "the variables of requests that have none of their own")
    .option("-H, --header <header>", 'a header, as "Name: value"; may be repeated', header)
    .option("--connections <count>", "how many requests are under way at once", wholeNumber(1, 10_000), 10)
    .option("--duration <seconds>", "how long to send", wholeNumber(1, 604_800), 10)
    .option("--rate <count>", "requests a second (default: as many as the router takes)", wholeNumber(1))
    .option("--timeout <seconds>", "how long a reply may take", wholeNumber(2, 3600), 30)
    .option("--allow-mutations", "send mutations too, which then run many times")
    .addOption(formatOption("text", "json"))
    .addHelpText("after", examples("serger bench http://127.0.0.1:4000/graphql operations/*.graphql --rate 500"))
    .action(async (url, files, flags) => (await import("./bench/bench.ts")).bench(url, files, flags));

  program
    .command("config-schema")
    .summary("print the JSON Schema of serger.yaml")
    .description("Prints the JSON Schema of the configuration, with which editors complete and check it.")
    .option("-o, --out <file>", "write it to this file")
    .addHelpText("after", examples("serger config-schema --out serger.schema.json"))
    .action(async (flags) => (await import("./config-schema.ts")).configSchema(flags));

  program
    .command("demo")
    .summary("run example services with the router in front of them")
    .description("Starts five example services, one in each dialect, and the router in front of them.")
    .option("-p, --port <port>", "the router's port; 0 takes any that is free (default: 4000)")
    .action(async (flags) => (await import("./demo.ts")).demo(flags));

  return program;
}

export async function run(argv: readonly string[]): Promise<void> {
  try {
    await createProgram().parseAsync(argv);
  } catch (error) {
    // Commander has already said what is wrong.
    if (error instanceof CommanderError) process.exitCode = error.exitCode === 0 ? 0 : 2;
    else {
      const { text, status } = (await import("./failure.ts")).describeFailure(error);
      process.stderr.write(text);
      process.exitCode = status;
    }
  }
}
