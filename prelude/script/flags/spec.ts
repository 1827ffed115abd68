// What a script says of its command line, and the types of the values that follow from that.

/** One argument or flag of a script. */
export interface ValueSpec {
  /** Without it, the type is that of `choices` or `default`, or else a string. A boolean flag takes no value. */
  readonly type?: "string" | "number" | "boolean";
  /** The only values that are accepted. */
  readonly choices?: readonly string[] | readonly number[];
  /** Turns the text into any value, or throws to refuse it. A `default` that is a string goes through it too. */
  readonly parse?: (text: string) => unknown;
  /** The value if none is given. With `many`, an array. */
  readonly default?: unknown;
  /** Whether it must be given if it has no default. That holds for an argument, and not for a flag, unless this says so. */
  readonly required?: boolean;
  /** Whether it may be given several times. Its value is then an array. */
  readonly many?: boolean;
  /** A flag's one-letter name, without the dash. */
  readonly short?: string;
  /** What `--help` says of it. */
  readonly about?: string;
}

/** What `script` is told about the script. */
export interface ScriptSpec {
  /** What `--help` says that the script does. */
  readonly about?: string;
  /** What `--version` prints. Without it, there is no such flag. */
  readonly version?: string;
  /** The positional values, in order. */
  readonly args?: Readonly<Record<string, Omit<ValueSpec, "short">>>;
  /** The named values. `maxAge` is `--max-age`. */
  readonly flags?: Readonly<Record<string, ValueSpec>>;
  /** The programs that must be installed. */
  readonly needs?: readonly string[];
  /** The first words of the commands that change nothing, and so run even in a dry run. */
  readonly harmless?: readonly string[];
  /** Whether `--dry-run` gives up the write permission, as by default, or keeps it. `false` takes the flag away. */
  readonly dryRun?: "sealed" | "open" | false;
}

/**
 * The default, or with `many` one of its items.
 *
 * @internal
 */
type DefaultItem<V> = V extends { default: infer D }
  ? V extends { many: true } ? (D extends readonly (infer Item)[] ? Item : never) : Exclude<D, undefined>
  : never;

/**
 * The type of one value, before `many` and `required` are considered.
 *
 * @internal
 */
type Item<V> = V extends { parse: (text: string) => infer R } ? Awaited<R> | Added<Exclude<DefaultItem<V>, string>, R>
  : V extends { choices: readonly (infer Choice)[] } ? Choice
  : V extends { type: infer T extends keyof Named } ? Named[T]
  : [DefaultItem<V>] extends [never] ? string
  : DefaultItem<V> extends number ? number
  : DefaultItem<V> extends boolean ? boolean
  : string;

/**
 * What a default adds to the type that `parse` gives, which is nothing if it is of that type.
 *
 * @internal
 */
type Added<D, R> = D extends Readonly<Awaited<R>> ? never : D;

/**
 * The types by their names in a spec.
 *
 * @internal
 */
type Named = { string: string; number: number; boolean: boolean };

/**
 * `undefined` if the value can be absent. `Required` is what holds if the spec does not say.
 *
 * @internal
 */
type Absent<V, Required> = V extends { default: NonNullable<unknown> | null } | { required: true } ? never
  : "required" extends keyof V ? undefined
  : Required extends true ? never
  : undefined;

/**
 * The type of an argument or a flag. A boolean flag that is not given is false.
 *
 * @internal
 */
type Value<V, Required> = V extends { many: true } ? Item<V>[]
  : V extends { parse: unknown } ? Item<V> | Absent<V, Required>
  : Item<V> extends boolean ? boolean
  : Item<V> | Absent<V, Required>;

/**
 * The arguments or the flags of a spec, which may have none.
 *
 * @internal
 */
type Part<S, K extends string> = S extends Record<K, infer Values> ? Values : Record<never, never>;

/** What the function of a `script` gets: each argument and flag of the spec, under its key. */
export type ScriptValues<S extends ScriptSpec> = {
  [K in keyof Part<S, "args"> | keyof Part<S, "flags">]: K extends keyof Part<S, "args">
    ? Value<Part<S, "args">[K], true>
    : Value<Part<S, "flags">[K & keyof Part<S, "flags">], false>;
};
