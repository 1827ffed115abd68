import { attempt, failure, tried } from "../../host/errors.ts";
import { hasSkipped } from "../../host/gate/gate.ts";
import { isSpared } from "../../host/gate/report.ts";
import type { Place } from "../../host/place.ts";
import { warn } from "../../host/screen.ts";
import { streamAt } from "../../io/links.ts";
import { writeToPath } from "../../io/path_writer.ts";
import { decodeAll, markOf, readSettings, unmarkedUtf16 } from "../../io/text/decoder.ts";
import { encoderFor } from "../../io/text/encoders.ts";
import { isSequence, isThenable, refuse } from "../../shell/checks.ts";
import { arrayCursor } from "../../shell/source.ts";
import { laidOutLike } from "./json_layout.ts";
import { positionIn } from "./position.ts";

/** Strings, the openings of comments, and numbers. */
const TOKENS = /"[^"\\]*(?:\\.[^"\\]*)*"?|\/[/*]|-?\d[\d.e+-]*/gi;

/** The file that is to be replaced. */
interface Old {
  text: string;
  encoding: string;
  hasMark: boolean;
}

/** Writes a value in the layout of the file that it replaces. */
export async function writeJsonAt(place: Place, value: unknown): Promise<void> {
  const json = stringify(value);
  const old = oldFileAt(place);
  const loss = lossFrom(old.text, json);
  // In a dry run, the file may be there only because its removal was skipped.
  if (loss && hasSkipped() && isSpared({ targets: [place] })) {
    warn(`a real run refuses to write to ${place} if that is still as it is now, since ${loss} would be lost`);
  } else if (loss) {
    const advice = "edit it with inplace, or remove it first";
    throw failure(`write to ${place}`, `${loss} would be lost: ${advice}`, Deno.errors.InvalidData);
  }
  const text = laidOutLike(old.text, old.text.isWellFormed() ? json : withKeptBytes(json));
  const bytes = encoderFor(old.encoding)(old.hasMark ? `\ufeff${text}` : text);
  await writeToPath(place, "replace", () => arrayCursor([bytes]));
}

/** Gives JSON that is indented by tabs. */
function stringify(value: unknown): string {
  const json = JSON.stringify(value, checked, "\t");
  return json ?? refuse("writeJson(path, value)", "a value that JSON can hold", value);
}

/** Refuses what `JSON.stringify` would turn into `null` or `{}` without a word. */
function checked(key: string, value: unknown): unknown {
  const advice = adviceFor(value);
  if (advice === undefined) return value;
  const who = key === "" ? "writeJson" : `writeJson, at the key ${JSON.stringify(key)},`;
  return refuse(who, "a value that JSON can hold", value, advice);
}

function adviceFor(value: unknown): string | undefined {
  if (typeof value === "number") return Number.isFinite(value) ? undefined : "write null or a string";
  if (typeof value === "bigint") return "write String(value), or JSON.rawJSON(value) for its digits";
  if (typeof value !== "object" || Array.isArray(value)) return undefined;
  if (isThenable(value)) return "await its result";
  if (value instanceof Map) return "write Object.fromEntries(map)";
  return isSequence(value) ? "make an array of it" : undefined;
}

function oldFileAt(place: Place): Old {
  const { path } = place;
  let isFile = false;
  // Whatever keeps this from looking keeps the writer from writing too, and that says why.
  if (streamAt(path) === undefined) tried(() => isFile = Deno.statSync(path).isFile);
  if (!isFile) return { text: "", encoding: "utf-8", hasMark: false };
  const bytes = attempt(`read ${place}`, () => Deno.readFileSync(path));
  const mark = markOf(bytes);
  const unmarked = mark ? undefined : unmarkedUtf16(bytes);
  const encoding = mark?.encoding ?? unmarked ?? "utf-8";
  const settings = readSettings("writeJson", {
    encoding: unmarked,
    onInvalid: encoding === "utf-8" ? "keep" : "replace",
  });
  return { text: decodeAll([bytes], settings, { name: `${place}`, sniff: false }), encoding, hasMark: !!mark };
}

/** Names the first thing in the old text that a JavaScript value cannot carry over into the new. */
function lossFrom(old: string, json: string): string | undefined {
  if (!/\/[/*]|\d{16}/.test(old)) return undefined;
  let kept: Set<string> | undefined;
  for (const { 0: token, index } of old.matchAll(TOKENS)) {
    if (token[0] === "/") return `the comment at ${positionIn(old, index)}`;
    if (!/^-?\d{16,}$/.test(token) || String(Number(token)) === token) continue;
    kept ??= new Set(json.match(TOKENS));
    if (!kept.has(token)) return `the digits of the long integer at ${positionIn(old, index)}`;
  }
}

/** `readJson` carries a byte that is not UTF-8 as a lone surrogate, which `JSON.stringify` spells out. */
function withKeptBytes(json: string): string {
  return json.replace(
    /\\(?:u(dc[89a-f][\da-f])|.)/g,
    (all, code) => code ? String.fromCharCode(parseInt(code, 16)) : all,
  );
}
