/** What the keys of a step's rows have in common: the location, the fetch's headers, the selection and its arguments. */
import { hash } from "node:crypto";
import { hashText } from "./row-index.ts";

export interface KeyPrefix {
  readonly digest: string;
  readonly hash: number;
}

/** A digest, so that it is short and no store holds a client's credentials. */
export function keyPartOf(text: string): KeyPrefix {
  const digest = hash("sha256", text, "base64url");
  return { digest, hash: hashText(digest) };
}

/** The asker's part and the step's are made apart, since as a rule one of them is the same as the last time. */
export function joined(asker: KeyPrefix, step: KeyPrefix): KeyPrefix {
  return { digest: asker.digest + step.digest, hash: asker.hash ^ step.hash };
}
