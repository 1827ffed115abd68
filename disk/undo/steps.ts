// What a transaction notes before each change, so that it can take the change back.

import { quoteVisibly } from "../../host/mod.ts";
import type { Trace } from "./traces.ts";

/** A step that takes one change back. `path` is absolute, and is right once all later steps have been undone. */
export type Step = Made | Kept | Moved | Access | Times | Length | Content;

/** Nothing was at the path. */
export interface Made {
  readonly kind: "made";
  path: string;
  /** Whether it is only a further name for a file that was there before. */
  readonly isHardLink?: boolean;
}

/** What was at the path is in the kept folder. */
export interface Kept {
  readonly kind: "kept";
  path: string;
  readonly name: string;
  /** If that is only a copy: the status of the original, and what was known of it. */
  readonly original?: { readonly status: Deno.FileInfo; readonly trace?: Trace };
}

/** What is at the path was at `from`. */
export interface Moved {
  readonly kind: "moved";
  path: string;
  readonly from: string;
}

/** The file or folder had this mode, owner and access control list. */
export interface Access {
  readonly kind: "access";
  path: string;
  readonly status: Pick<Deno.FileInfo, "mode" | "uid" | "gid">;
  readonly acl?: Uint8Array;
}

/** The file or folder had these times. */
export interface Times {
  readonly kind: "times";
  path: string;
  readonly trace: Trace;
  readonly atime: Date;
  readonly mtime: Date;
}

/** The file was this long, before something was added at its end. */
export interface Length {
  readonly kind: "length";
  path: string;
  readonly trace: Trace;
  readonly length: number;
  /** Its last few bytes, which show whether it has only grown since. */
  readonly ending?: Uint8Array;
}

/** The file's content is in the kept folder. There is no `name` if a dry run did not know the content. */
export interface Content {
  readonly kind: "content";
  path: string;
  readonly trace: Trace;
  readonly name?: string;
}

/** A step as a line of the list, in words that a shell reads back unchanged. docs/transactions.md explains them. */
export function lineOf(step: Step): string {
  return [...wordsOf(step), step.path].map(quoteVisibly).join(" ");
}

function wordsOf(step: Step): string[] {
  switch (step.kind) {
    case "made":
      return ["made"];
    case "kept":
      return ["kept", step.name];
    case "moved":
      return ["moved", step.from];
    case "access":
      return ["access", ((step.status.mode ?? 0) & 0o7777).toString(8), `${step.status.uid}:${step.status.gid}`];
    case "times":
      return ["dated", step.mtime.toISOString()];
    case "length":
      return ["length", String(step.length)];
    case "content":
      return ["content", step.name ?? "unknown"];
  }
}
