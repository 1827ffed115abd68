// Turns the declarations of a release into lines of TypeScript that use them as a program would. An exported type is
// always named, never spelt out, so it stands for whatever that type has since become, and has lines of its own.

import ts from "typescript";

/** Interfaces whose values only the library makes, so that they may gain members. Any other may gain optional ones. */
const LIBRARY_MADE = /^(Command|CommandTag|Pattern|Inplace|Sed)$/;
/** Functions whose type arguments TypeScript infers only from concrete values, not from another's type parameters. */
const NOT_INFERRED = /\.(Shell\.from|Folds\.all)$/;

type Generic = { typeParameters?: readonly ts.TypeParameterDeclaration[] };
type Shape = ts.ClassDeclaration | ts.InterfaceDeclaration;

const angled = (items: string[]): string => items.length > 0 ? `<${items.join(", ")}>` : "";
const typeArguments = ({ typeParameters = [] }: Generic): string => angled(typeParameters.map(({ name }) => name.text));
const has = (node: ts.Declaration, flag: ts.ModifierFlags): boolean => (ts.getCombinedModifierFlags(node) & flag) !== 0;
const access = (name: ts.PropertyName): string => ts.isIdentifier(name) ? `.${name.text}` : name.getText();

/** Writes the claims. Each is one line, so that a complaint of the compiler shows which export it is about. */
export class Claims {
  readonly #checker: ts.TypeChecker;
  readonly #checkout: string;
  /** Where each symbol is first exported. */
  readonly #homes = new Map<ts.Symbol, string>();

  constructor(checker: ts.TypeChecker, checkout: string) {
    this.#checker = checker;
    this.#checkout = checkout;
  }

  /** Follows imports and exports to the symbol that was declared. */
  resolve(symbol: ts.Symbol): ts.Symbol {
    return symbol.flags & ts.SymbolFlags.Alias ? this.#checker.getAliasedSymbol(symbol) : symbol;
  }

  /** The claims about all exports. One that is exported again must be the same as at its home. */
  *about(exports: [path: string, symbol: ts.Symbol][]): Generator<string> {
    for (const [path, symbol] of exports) if (!this.#homes.has(symbol)) this.#homes.set(symbol, path);
    for (const [path, symbol] of exports) {
      const home = this.#homes.get(symbol)!;
      const node = symbol.declarations![0];
      if (path === home) yield* this.#declaration(path, symbol, node);
      else if (symbol.flags & ts.SymbolFlags.Value) yield `is<typeof ${home}>(${path});`;
      else {yield this.#same(
          node as Generic,
          path + typeArguments(node as Generic),
          home + typeArguments(node as Generic),
        );}
    }
  }

  *#declaration(path: string, symbol: ts.Symbol, node: ts.Declaration): Generator<string> {
    if (ts.isTypeAliasDeclaration(node)) yield this.#same(node, path + typeArguments(node), this.#text(node.type));
    else if (ts.isClassDeclaration(node) || ts.isInterfaceDeclaration(node)) yield* this.#shape(path, symbol, node);
    else if (ts.isVariableDeclaration(node) && !ts.isTypeQueryNode(node.type!)) {
      yield `is<${this.#text(node.type!).replace("unique symbol", "symbol")}>(${path});`;
    } else {
      const signatures = this.#checker.getTypeOfSymbol(symbol).getCallSignatures();
      if (signatures.length === 0) throw new Error(`Cannot record ${path}: it is of an unknown kind`);
      for (const signature of signatures) yield this.#call(path, signature.getDeclaration());
      if (signatures.length === 1) yield* this.#asCallback(path, signatures[0].getDeclaration());
    }
    const parameters = ts.isFunctionLike(node) ? [] : (node as Generic).typeParameters ?? [];
    if (parameters.some((parameter) => parameter.default)) {
      const least = { typeParameters: parameters.filter((parameter) => !parameter.default) };
      const all = parameters.map((parameter) => this.#text(parameter.default ?? parameter.name));
      yield this.#same(least, path + typeArguments(least), path + angled(all));
    }
  }

  *#shape(path: string, symbol: ts.Symbol, node: Shape): Generator<string> {
    const type = path + typeArguments(node);
    const given = `${this.#typeParameters(node)}(it: ${type})`;
    const isOpen = ts.isClassDeclaration(node) || LIBRARY_MADE.test(symbol.name);
    const isHidden = (member: ts.NamedDeclaration): boolean =>
      has(member, ts.ModifierFlags.NonPublicAccessibilityModifier) || member.name?.getText().startsWith("#") === true;
    const members = [...node.members].filter((member) => !isHidden(member));
    const fields: ts.NamedDeclaration[] = [];

    for (const base of node.heritageClauses?.flatMap(({ types }) => types) ?? []) {
      yield `${given}: ${this.#text(base)} => it;`;
    }
    for (const member of members) {
      const isOverloaded = members.some((other) =>
        other !== member && other.name?.getText() === member.name?.getText()
      );
      if (ts.isClassStaticBlockDeclaration(member) || ("body" in member && member.body && isOverloaded)) continue;
      if (ts.isConstructorDeclaration(member)) yield this.#call(`new ${path}`, member, { generic: node, result: type });
      else if (ts.isCallSignatureDeclaration(member)) yield `${given} => ${this.#call("it", member)}`;
      else if (ts.isMethodDeclaration(member) && has(member, ts.ModifierFlags.Static)) {
        yield this.#call(path + access(member.name), member);
      } else if (isOpen && (ts.isMethodDeclaration(member) || ts.isMethodSignature(member))) {
        yield `${given} => ${this.#call(`it${access(member.name)}`, member)}`;
      } else fields.push(member);
    }
    if (ts.isClassDeclaration(node)) yield `is<abstract new (...args: never) => unknown>(${path});`;

    for (const field of fields) {
      const name = field.name as ts.PropertyName;
      const key = ts.isComputedPropertyName(name) ? `typeof ${name.expression.getText()}` : `"${name.getText()}"`;
      const declared = ts.isPropertyDeclaration(field)
        ? `${name.getText()}${field.questionToken ? "?" : ""}: ${this.#typeOf(field)}`
        : this.#text(field);
      const isWritable = !ts.isFunctionLike(field) && !has(field, ts.ModifierFlags.Readonly);
      const write = isWritable ? `, it${access(name)} = it${access(name)}` : "";
      yield `${given} => [same<Pick<${type}, ${key}>, { ${declared.replace(/;$/, "")} }>()${write}];`;
    }
    if (isOpen) return;
    const keys = this.#checker.getDeclaredTypeOfSymbol(symbol).getProperties().map(({ name }) => name);
    const union = keys.map((key) => key.startsWith("__@") ? `typeof Symbol.${key.split("@")[1]}` : `"${key}"`);
    const isCallable = members.some(ts.isCallSignatureDeclaration);
    if (!isCallable) yield `${this.#typeParameters(node)}(it: Pick<${type}, ${union.join(" | ")}>): ${type} => it;`;
  }

  /** Calls a function with the fewest arguments and inferred types, and with all arguments and explicit types. */
  #call(
    callee: string,
    node: ts.SignatureDeclaration,
    { generic = node, result = this.#text(node.type!) }: { generic?: Generic; result?: string } = {},
  ): string {
    const parameters = node.parameters.map((parameter, i) => ({
      name: `${parameter.dotDotDotToken ? "..." : ""}${
        ts.isIdentifier(parameter.name) ? parameter.name.text : `_${i}`
      }`,
      isOptional: Boolean(parameter.questionToken ?? parameter.initializer),
      type: this.#typeOf(parameter),
    }));
    const declared = parameters.map(({ name, isOptional, type }) => `${name}${isOptional ? "?" : ""}: ${type}`);
    const signature = `${this.#typeParameters(generic)}(${declared.join(", ")})`;
    if (node.type && ts.isTypePredicateNode(node.type)) return `is<${signature} => ${result}>(${callee});`;
    const list = (some: typeof parameters): string => some.map(({ name }) => name).join(", ");
    const required = parameters.filter(({ isOptional }) => !isOptional);
    const calls = new Set([
      `${callee}${NOT_INFERRED.test(callee) ? typeArguments(generic) : ""}(${list(required)})`,
      `${callee}${typeArguments(generic)}(${list(parameters)})`,
    ]);
    return `${signature}: Array<${result}> => [${[...calls].join(", ")}];`;
  }

  /** A function of one argument can be given to `map`, `forEach` and `parallelMap`, which pass it more. */
  *#asCallback(path: string, node: ts.SignatureDeclaration): Generator<string> {
    const [only, ...others] = node.parameters;
    if (!only || only.dotDotDotToken || others.length > 0 || NOT_INFERRED.test(path)) return;
    const types = `${this.#typeOf(only)}, ${this.#text(node.type!)}`;
    yield `${this.#typeParameters(node)}() => callback<${types}>(...four(${path}));`;
  }

  #same(generic: Generic, now: string, then: string): string {
    return `${this.#typeParameters(generic)}() => same<${now}, ${then}>();`;
  }

  #typeParameters({ typeParameters = [] }: Generic): string {
    return angled(typeParameters.map((parameter) => this.#text(parameter)));
  }

  #typeOf(node: ts.ParameterDeclaration | ts.PropertyDeclaration): string {
    return node.type ? this.#text(node.type) : this.#checker.typeToString(this.#checker.getTypeAtLocation(node));
  }

  /** A node's text on one line, without comments, and with each of the library's names as it is exported. */
  #text(node: ts.Node): string {
    const spell = (part: ts.Node): string => {
      const space = part === node || part.getLeadingTriviaWidth() === 0 ? "" : " ";
      if (ts.isJSDoc(part)) return "";
      if (ts.isIdentifier(part)) return space + this.#nameOf(part);
      const parts = part.getChildren();
      return parts.length === 0 ? space + part.getText() : parts.map(spell).join("");
    };
    return spell(node).trim();
  }

  #nameOf(name: ts.Identifier): string {
    const found = this.#checker.getSymbolAtLocation(name);
    const symbol = found && this.resolve(found);
    const home = symbol && this.#homes.get(symbol);
    const isOurs = symbol?.declarations?.[0].getSourceFile().fileName.startsWith(this.#checkout);
    if (
      !home && isOurs && symbol!.flags & (ts.SymbolFlags.TypeAlias | ts.SymbolFlags.Interface | ts.SymbolFlags.Class)
    ) {
      throw new Error(`Cannot record the type ${name.text}: no entry point exports it`);
    }
    return home ?? name.text;
  }
}
