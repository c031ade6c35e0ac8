/**
 * Uploaded files. Each travels through the executor as a placeholder: an object that only a custom scalar takes, with
 * a key that no client can guess.
 */
import { randomUUID } from "node:crypto";

export interface File {
  readonly name: string;
  readonly type: string;
  readonly content: Buffer;
}

/** Those of one request. */
export class Files {
  readonly mark = `file-${randomUUID()}`;
  readonly list: File[] = [];

  /** Gives the JSON of the file's placeholder. */
  add(file: File): string {
    return `{"${this.mark}":${this.list.push(file) - 1}}`;
  }
}
