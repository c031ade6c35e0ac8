/** The commands and their flags. Each command's code is loaded when it runs, so that the others start fast. */
import { createRequire } from "node:module";
import { Command, CommanderError, Option } from "commander";
import { reportFailure } from "./failure.ts";

const configOption = (): Option => new Option("-c, --config <file>", "the configuration (default: serger.yaml)");
const profileOption = (): Option =>
  new Option("--profile <name>", "a visibility profile, or * for the whole graph (default: visibility.default)");
const formatOption = (...formats: string[]): Option =>
  new Option("--format <format>", "how to print the result").choices(formats).default(formats[0]);
const examples = (...lines: string[]): string => `\nExamples:\n${lines.map((line) => `  ${line}`).join("\n")}`;

function createProgram(): Command {
  const { version } = createRequire(import.meta.url)("../../../package.json");
  const program = new Command("serger")
    .description("Joins GraphQL services of every federation dialect into one graph.")
    .version(version)
    .showHelpAfterError("Add --help to see how it is called.")
    .addHelpText(
      "after",
      "\nExit status: 0 done, 1 the input is at fault, 2 a wrong call or an unusable configuration.",
    )
    .exitOverride();

  program
    .command("compose")
    .summary("compose the locations into a supergraph")
    .description("Composes the locations' schemas into a supergraph, and prints it unless --out is given.")
    .addOption(configOption())
    .option("-o, --out <file>", "write the supergraph to this file")
    .option("--api <file>", "write the API schema, which is what clients see, to this file")
    .addOption(profileOption())
    .addOption(formatOption("text", "json"))
    .addHelpText(
      "after",
      examples("serger compose --out supergraph.graphql", "serger compose --api partner.graphql --profile partner"),
    )
    .action(async (flags) => (await import("./compose.ts")).compose(flags));

  return program;
}

export async function run(argv: readonly string[]): Promise<void> {
  // A reader such as `head` may close the pipe early, and a log collector may go away. Neither is our fault.
  for (const stream of [process.stdout, process.stderr]) {
    stream.on("error", (error) => {
      if (error.code !== "EPIPE") throw error;
    });
  }
  try {
    await createProgram().parseAsync(argv);
  } catch (error) {
    // Commander has already said what is wrong.
    if (error instanceof CommanderError) process.exitCode = error.exitCode === 0 ? 0 : 2;
    else process.exitCode = reportFailure(error);
  }
}
