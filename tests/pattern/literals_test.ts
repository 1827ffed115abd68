// Lines are dropped unseen on the strength of these literals, so they are tested directly.

import { P } from "@terrapin/shell";
import { mayMatch } from "../../pattern/literals.ts";
import { compileMatcher } from "../../pattern/matcher.ts";
import { assert, assertEquals, fc, holds, SOURCE_ONLY, test } from "../support.ts";
import { regExps, subjects } from "./regexps.ts";
import { build, texts, trees } from "./trees.ts";

const literalsOf = (matcher) => compileMatcher("grep", matcher).literals;

test("the literals of everyday matchers are found", () => {
  const cases = [
    ["a.b", ["a.b"]],
    [/Error/i, ["error"], true],
    [/ERROR|WARN/, ["ERROR", "WARN"]],
    [/^\d+ (?:GET|POST) /, ["GET", "POST"]],
    [/\bcolou?r\b/, ["colo"]],
    [/(?<=took=)\d+/, ["took="]],
    [/ошибка\.\d/, ["ошибка."]],
    [/timeouts/iu, ["timeout"], true],
    [/404/i, ["404"]],
    [P.has(P.seq("took=", P.decimal, "ms")), ["took="]],
    [P.has(P.choice("ERROR", P.concat("WA", P.char("R"), "N"))), ["ERROR", "WARN"]],
    [P.prefix(P.asciiCI("Get ")), ["get "], true],
  ];
  for (const [matcher, texts, caseless = false] of cases) assertEquals(literalsOf(matcher), { texts, caseless });
  for (const matcher of [/a|\d/, /(?!a)./, /a*/, "", "\ufffd", P.invert("a")]) {
    assertEquals(literalsOf(matcher), undefined);
  }
}, SOURCE_ONLY);

/** Checks the texts that match, and counts them if there were literals to check. */
function checked(matcher, candidates) {
  const { run, literals } = compileMatcher("grep", matcher);
  const matching = candidates.filter((text) => matcher instanceof RegExp ? matcher.test(text) : run(text));
  for (const text of matching) {
    assert(mayMatch(literals, text), JSON.stringify(text));
    const folded = literals?.caseless ? text.replace(/[A-Z]/g, (letter) => letter.toLowerCase()) : text;
    assert(literals?.texts.some((literal) => folded.includes(literal)) ?? true, JSON.stringify(text));
  }
  assert(literals?.texts.every((text) => text.isWellFormed() && /^[^\n\r]+$/.test(text)) ?? true);
  return literals ? matching.length : 0;
}

test("whatever a RegExp or a pattern matches holds one of its literals", async () => {
  const [lines, short] = await Promise.all([subjects, texts].map((kind) => fc.sample(kind, { seed: 1, numRuns: 300 })));
  const counts = [0, 0];
  await holds([regExps], (regExp) => void (counts[0] += checked(regExp, lines)), 5000);
  await holds([trees], (tree) => void (counts[1] += checked(P.has(build(tree)), short)), 300);
  assert(counts.every((count) => count > 1000), String(counts));
}, SOURCE_ONLY);
