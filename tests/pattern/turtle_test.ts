// The answers that turtle itself gave. They are not part of the project, so the test is skipped where they are absent.

import * as T from "@terrapin/shell";
import { assertEquals, read, root, test } from "../support.ts";
import { build } from "./trees.ts";

const path = `${root}/../shared/turtle/patterns.jsonl`;

test("patterns give turtle's results in turtle's order", async () => {
  const cases = read(path).trim().split("\n").map((line) => JSON.parse(line));
  assertEquals(cases.length >= 1500, true);
  for (const { pattern: tree, input, ...expected } of cases) {
    const [pattern, label] = [build(tree), JSON.stringify([tree, input])];
    assertEquals(T.P.match(pattern, input), expected.match, label);
    assertEquals(T.P.parse(pattern, input), expected.match[0], label);
    assertEquals(T.P.test(pattern, input), expected.match.length > 0, label);
    for (const name of ["sed", "sedPrefix", "sedSuffix", "sedEntire"].filter((key) => key in expected)) {
      assertEquals(
        await T.select([input]).pipe(T[name](pattern)).toArray(),
        [expected[name]].flat(),
        `${name} ${label}`,
      );
    }
    if (expected.cut) assertEquals(T.cut(pattern, input), expected.cut, label);
  }
}, { ignore: !await T.testfile(path) });
