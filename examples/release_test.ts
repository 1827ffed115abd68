// These need no permission and no git: deno test examples/release_test.ts

import { assertEquals } from "@std/assert";
import { rehearse } from "@terrapin/shell/testing";
import { release } from "./release.ts";

const files = { "CHANGELOG.md": "## v1.3.2\n\n- Start\n", "package.json": '{ "version": "1.3.2" }\n', ".git/": "" };
const commands = { "git": "", "git tag --list": "v1.3.2\n", "git log": "- Add a thing\n", "git rev-parse": ".git\n" };

Deno.test("it asks, raises the version, and pushes the tag", async () => {
  const after = await rehearse({ files, commands, stdin: ["minor", "y"] }, release);
  assertEquals(after.files, {
    "CHANGELOG.md": "## v1.4.0\n\n- Add a thing\n\n## v1.3.2\n\n- Start\n",
    "package.json": '{ "version": "1.4.0" }\n',
  });
  assertEquals(after.commands.at(-1)?.argv.join(" "), "git push --quiet --atomic origin HEAD v1.4.0");
});

Deno.test("a push that fails takes back the tag, the commit and the files", async () => {
  const offline = { ...commands, "git push": { code: 128 } };
  const after = await rehearse({ files, commands: offline, args: ["minor", "--yes"] }, release);
  assertEquals(after.code, 1);
  assertEquals(after.files, { "CHANGELOG.md": files["CHANGELOG.md"], "package.json": files["package.json"] });
  assertEquals(after.commands.slice(-3).map(({ argv }) => argv.join(" ")), [
    "git tag --delete v1.4.0",
    "git reset --soft HEAD~",
    "git reset --quiet -- package.json CHANGELOG.md",
  ]);
});
