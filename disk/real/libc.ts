// What Deno has no call for, and the C library of Linux has. It is used only if the script holds `--allow-ffi` already.

import { encodeUtf8, isGranted, tried } from "../../host/mod.ts";

const SIGNATURES = {
  access: { parameters: ["buffer", "i32"], result: "i32" },
  getxattr: { parameters: ["buffer", "buffer", "buffer", "usize"], result: "isize" },
  setxattr: { parameters: ["buffer", "buffer", "buffer", "usize", "i32"], result: "i32" },
  removexattr: { parameters: ["buffer", "buffer"], result: "i32" },
} as const;
const X_OK = 1;
const ACL = "system.posix_acl_access";

type Name = keyof typeof SIGNATURES;
type NativeFunction = (...values: (Uint8Array | number | bigint | null)[]) => number | bigint;

const calls = new Map<Name, NativeFunction | undefined>();

/** An address outlives the handle that found it, and a handle left open would fail a test's leak check. */
function bind(name: Name): NativeFunction {
  const library = Deno.dlopen("libc.so.6", { address: { name, type: "pointer" } });
  const address = library.symbols.address as Deno.PointerObject<Deno.ForeignFunction>;
  library.close();
  const pointer = new Deno.UnsafeFnPointer<Deno.ForeignFunction>(address, SIGNATURES[name]);
  return (...values) => (pointer.call as unknown as NativeFunction)(...values);
}

function libc(name: Name): NativeFunction | undefined {
  if (Deno.build.os !== "linux" || !isGranted({ name: "ffi" })) return undefined;
  if (!calls.has(name) && !tried(() => calls.set(name, bind(name)))) calls.set(name, undefined);
  return calls.get(name);
}

function text(value: string): Uint8Array {
  return encodeUtf8(`${value}\0`);
}

/** Whether this user may run a file, or `undefined` if the system cannot be asked. */
export function mayExecute(path: string): boolean | undefined {
  const access = libc("access");
  return access && access(text(path), X_OK) === 0;
}

/** A file's access control list, if it is known to have one. */
export function aclOf(path: string): Uint8Array | undefined {
  const get = libc("getxattr");
  const size = Number(get?.(text(path), text(ACL), null, 0n) ?? 0);
  if (size <= 0) return undefined;
  const acl = new Uint8Array(size);
  get!(text(path), text(ACL), acl, BigInt(size));
  return acl;
}

/** Gives a file a list from `aclOf`, or takes its list away, and tells whether it could. */
export function setAcl(path: string, acl: Uint8Array | undefined): boolean {
  if (!acl) return libc("removexattr")?.(text(path), text(ACL)) === 0;
  return libc("setxattr")?.(text(path), text(ACL), acl, BigInt(acl.length), 0) === 0;
}
