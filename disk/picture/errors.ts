// The errors of the system, with the class, the `code` and the wording that Deno gives them on Linux.

const ERRORS = {
  EPERM: [1, "Operation not permitted", "PermissionDenied"],
  ENOENT: [2, "No such file or directory", "NotFound"],
  EBADF: [9, "Bad file descriptor"],
  EBUSY: [16, "Device or resource busy", "Busy"],
  EEXIST: [17, "File exists", "AlreadyExists"],
  EXDEV: [18, "Invalid cross-device link"],
  ENOTDIR: [20, "Not a directory", "NotADirectory"],
  EISDIR: [21, "Is a directory", "IsADirectory"],
  EINVAL: [22, "Invalid argument"],
  ENAMETOOLONG: [36, "File name too long"],
  ENOTEMPTY: [39, "Directory not empty"],
  ELOOP: [40, "Too many levels of symbolic links", "FilesystemLoop"],
} as const;

/** Makes the error for a code. A `note` becomes part of its cause. */
export function systemError(code: keyof typeof ERRORS, note?: string): Error {
  const [number, wording, name] = ERRORS[code];
  const kind = name ? Deno.errors[name] : code === "EINVAL" ? TypeError : Error;
  return Object.assign(new kind(`${wording}${note ? ` (${note})` : ""} (os error ${number})`), { code });
}
