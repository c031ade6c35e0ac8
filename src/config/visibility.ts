import type { Config } from "./config.ts";

/** Whether a request can choose among the visibility profiles. */
export const choosesProfiles = ({ visibility }: Pick<Config, "visibility">): boolean =>
  (visibility.claim ?? visibility.header) !== undefined;
