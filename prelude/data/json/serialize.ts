// Takes the value that is to be written, and refuses what JSON cannot hold.

import { failure } from "../../../host/mod.ts";
import { isSequence, isThenable, refuse } from "../../../shell/mod.ts";
import { JSON_TOO_DEEP, MAX_JSON_DEPTH } from "./limit.ts";

/** The parts of `JSON` that TypeScript's library lacks. */
export const RawJson = JSON as unknown as {
  rawJSON(text: string): object;
  isRawJSON(value: unknown): value is { rawJSON: string };
  parse(text: string, revive: (key: string, value: unknown, context: { source?: string }) => unknown): unknown;
};

/** A value as it was at one moment. */
export interface Serialized {
  /** JSON that is indented by two spaces. */
  json: string;
  /** The texts that were given through `JSON.rawJSON`. */
  rawTexts: ReadonlySet<string>;
}

/** Like `JSON.stringify`, but refuses what that would turn into `null` or `{}` without a word. */
export function serialize(root: unknown): Serialized {
  const rawTexts = new Set<string>();
  const holders: unknown[] = [];
  function check(this: unknown, key: string, value: unknown): unknown {
    const advice = adviceFor(value);
    if (advice !== undefined) {
      const who = key === "" ? "writeJson" : `writeJson, at the key ${JSON.stringify(key)},`;
      refuse(who, "a value that JSON can hold", value, advice);
    }
    if (RawJson.isRawJSON(value)) rawTexts.add(value.rawJSON);
    else if (typeof value === "object" && value !== null) {
      while (holders.length > 0 && holders.at(-1) !== this) holders.pop();
      if (holders.push(value) > MAX_JSON_DEPTH) throw failure("write the value as JSON", JSON_TOO_DEEP, RangeError);
    }
    return value;
  }
  const json = JSON.stringify(root, check, 2) ?? refuse("writeJson(path, value)", "a value that JSON can hold", root);
  return { json, rawTexts };
}

/** Gives the value again, made only of plain objects, arrays, primitives and raw JSON. */
export function deserialize({ json, rawTexts }: Serialized): unknown {
  if (rawTexts.size === 0) return JSON.parse(json);
  return RawJson.parse(json, (_, value, { source }) => rawTexts.has(source!) ? RawJson.rawJSON(source!) : value);
}

/** Whether a value is written as an array or an object. */
export function isContainer(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !RawJson.isRawJSON(value);
}

function adviceFor(value: unknown): string | undefined {
  if (typeof value === "number") return Number.isFinite(value) ? undefined : "write null or a string";
  if (typeof value === "bigint") return "write String(value), or JSON.rawJSON(value) for its digits";
  if (typeof value !== "object" || Array.isArray(value)) return undefined;
  if (isThenable(value)) return "await its result";
  if (value instanceof Map) return "write Object.fromEntries(map)";
  return isSequence(value) ? "make an array of it" : undefined;
}
