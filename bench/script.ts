/** Runs a script to its end, and shows a failure without a stack. The programs that it started end with it. */
export async function runScript(script: () => Promise<void>): Promise<never> {
  try {
    await script();
  } catch (error) {
    console.error(`\n${error instanceof Error ? error.message : error}`);
    process.exitCode = 1;
  }
  await new Promise((resolve) => process.stdout.write("", resolve));
  process.exit();
}
