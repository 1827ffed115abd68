// Packing and unpacking tar and zip archives.

export { pack, type PackOptions } from "./pack.ts";
export { unpack, type UnpackOptions } from "./unpack.ts";
