// Type-checks only while the values of `script`, and the result of `ask`, have exactly these types. It is never run.

import { $, ask, script, type ScriptSpec, type ScriptValues, type Secret, secret } from "@terrapin/shell";

type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;
declare function is<Wanted>(): <Got>(value: Got, ...mismatch: Same<Got, Wanted> extends true ? [] : [never]) => void;
declare const fromEnv: string | undefined;

await script({
  args: {
    file: {},
    count: { type: "number" },
    mode: { choices: ["fast", "safe"], default: "safe" },
    note: { required: false },
    rest: { many: true, required: false },
  },
}, (values) => {
  is<{ file: string; count: number; mode: "fast" | "safe"; note: string | undefined; rest: string[] }>()(values);
});

await script({
  flags: {
    name: {},
    to: { default: "site" },
    maxAge: { default: 7, short: "m" },
    limit: { type: "number" },
    token: { required: true },
    force: { type: "boolean" },
    colour: { default: true },
    level: { choices: [1, 2] },
    tags: { choices: ["a", "b"], many: true },
    ports: { default: [80], many: true },
    names: { default: [], many: true },
    user: { default: fromEnv },
    group: { default: fromEnv, required: true },
  },
}, (values) => {
  is<string | undefined>()(values.name);
  is<string>()(values.to);
  is<number>()(values.maxAge);
  is<number | undefined>()(values.limit);
  is<string>()(values.token);
  is<boolean>()(values.force);
  is<boolean>()(values.colour);
  is<1 | 2 | undefined>()(values.level);
  is<("a" | "b")[]>()(values.tags);
  is<number[]>()(values.ports);
  is<string[]>()(values.names);
  is<string | undefined>()(values.user);
  is<string>()(values.group);
  // @ts-expect-error: a built-in flag is not among the values.
  values.dryRun;
});

await script({
  args: { site: { parse: (text) => new URL(text) } },
  flags: {
    since: { parse: (text) => new Date(text) },
    size: { parse: (text) => Promise.resolve(BigInt(text)), default: "0" },
    retries: { parse: Number, default: 3 },
    parts: { parse: (text) => text.split(","), default: [] },
    until: { parse: (text) => new Date(text), default: null },
    keys: { parse: secret, many: true },
    isOn: { parse: (text) => text === "on" },
  },
}, (values) => {
  is<URL>()(values.site);
  is<Date | undefined>()(values.since);
  is<bigint>()(values.size);
  is<number>()(values.retries);
  is<string[]>()(values.parts);
  is<Date | null>()(values.until);
  is<Secret[]>()(values.keys);
  is<boolean | undefined>()(values.isOn);
});

is<number>()(await script({}, () => Promise.resolve(1)));
await script({ about: "Runs a command that is returned" }, () => $`true`);

const spec = { flags: { port: { default: 80 } } } as const satisfies ScriptSpec;
await script(spec, ({ port }: ScriptValues<typeof spec>) => is<number>()(port));

// @ts-expect-error: there is no such type.
await script({ flags: { port: { type: "integer" } } }, () => {});
// @ts-expect-error: there is no such value.
await script({ flags: { port: {} } }, ({ host }) => host);
// @ts-expect-error: this proves that `is` can fail.
await script({ flags: { port: {} } }, ({ port }) => is<string>()(port));

is<string>()(await ask("?", { default: "x", hidden: true }));
is<Promise<string>[]>()(["?"].map(ask));
is<URL>()(await ask("?", { parse: (text) => new URL(text) }));
is<number>()(await ask("?", { default: "1", parse: (text) => Promise.resolve(text.length) }));
// @ts-expect-error: the default is text.
await ask("?", { default: 1, parse: Number });
