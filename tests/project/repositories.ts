// A folder of git repositories for the report example.

import { plant, sh } from "../support.ts";

export async function plantRepositories(dir) {
  plant(dir, {
    'work/app/a "b".ts': "// TODO one\n// TODO two\n",
    "work/app/src/é.ts": "x",
    "work/app/Makefile": "all:\n",
    "work/app/logo.png": "\0TODO\n",
    "work/deep/er/empty/": "",
    "work/plain/notes.txt": "",
  });
  const commit =
    "git -c user.name=Test -c user.email=test@example.invalid -c commit.gpgsign=false commit -q --allow-empty -m x";
  await sh(
    `${dir}/work/app`,
    `git init -q && git add . && ${commit} && ${commit} && git init -q nested && git init -q ../deep/er/empty`,
  );
}

export const REPORT = `\
Repository          Commits  Files  TODOs  Lines by extension
work/app                  2      4      2  .ts 3, other 1
work/deep/er/empty        0      0      0  none
`;
