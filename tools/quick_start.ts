// Rewrites what the bundler gives, so that a script starts sooner. Each step saves a tenth of the start or more.

/**
 * For a CommonJS dependency, Deno's bundler imports `node:module`, which would add half to every script's start. All
 * that is left to require are Deno's own modules.
 */
function withoutNodeModule(code: string): string {
  return code.replace(
    /^import \{ createRequire as \w+ \} from "node:module";\nvar __require = .*/m,
    "var __require = (name) => globalThis.process.getBuiltinModule(name);",
  );
}

/**
 * With one character beyond ASCII, Deno converts the whole file to UTF-16 at every start, which adds an eighth. The
 * bundler escapes those in strings, but not in regular expressions and comments.
 */
function asAscii(code: string): string {
  return code.replace(/[\x80-\uffff]/g, (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, "0")}`);
}

const WRAPPER = /^var (init_\w+) = __esm\(\{\n {2}"[^"]*"\(\) \{\n([^]*?)^ {2}\}\n\}\);\n/gm;

/**
 * The bundler wraps in a function each module that an `import()` leads to, even one that every start needs. V8 caches
 * only the code of the top level, so it would compile those at each start. Here the first call of each becomes its body.
 */
function withoutNeedlessWrappers(code: string): string {
  const bodies = new Map(code.matchAll(WRAPPER).map(([, name, body]) => [name, body]));
  const evaluated = new Set<string>();
  const inline = (_call: string, name: string): string => {
    if (evaluated.has(name)) return "";
    evaluated.add(name);
    return bodies.get(name)!.replace(/^ {4}(init_\w+)\(\);\n/gm, inline);
  };
  return code.replace(/^(init_\w+)\(\);\n/gm, inline)
    .replace(WRAPPER, (wrapper, name) => evaluated.has(name) ? `function ${name}() {}\n` : wrapper);
}

/** Gives the same code in a form that Deno starts more quickly. */
export function quickToStart(code: string): string {
  return asAscii(withoutNeedlessWrappers(withoutNodeModule(code)));
}
