import type { Dialect } from "../dialect.ts";
import { stitch } from "./stitch/index.ts";

export const DIALECTS: readonly Dialect[] = [stitch];
