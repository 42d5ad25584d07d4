/** The most that Linux allows for a value, and for the list of names. */
const MAX_BYTES = 64 * 1024;
/** The kernel makes these anew, or drops them, when the content changes. */
const OF_THE_CONTENT = /^security\.(ima|evm|capability)$/;
const COPYFILE_ACL = 1;
const COPYFILE_XATTR = 4;

type Copy = (from: Buffer, to: Buffer) => boolean;

let loading: Promise<Copy | undefined> | undefined;

/**
 * Gives `to` the extended attributes and the access list of `from`. False if that could not be done in full.
 * The runtime has no calls for this, so they are the C library's. Where there is none, nothing is copied.
 */
export async function copyAttributes(from: string, to: string): Promise<boolean> {
  loading ??= load().catch(() => undefined);
  return (await loading)?.(Buffer.from(`${from}\0`), Buffer.from(`${to}\0`)) ?? true;
}

async function load(): Promise<Copy | undefined> {
  if (process.platform === "linux") return linuxCopy();
  if (process.platform !== "darwin") return undefined;

  const { symbols } = (await import("bun:ffi")).dlopen("/usr/lib/libSystem.B.dylib", {
    copyfile: { args: ["ptr", "ptr", "ptr", "u32"], returns: "i32" },
  });
  return (from, to) => symbols.copyfile(from, to, null, COPYFILE_ACL | COPYFILE_XATTR) === 0;
}

/** An access list is an attribute too, `system.posix_acl_access`. */
async function linuxCopy(): Promise<Copy> {
  const { symbols: libc } = (await import("bun:ffi")).dlopen("libc.so.6", {
    listxattr: { args: ["ptr", "ptr", "usize"], returns: "i64" },
    getxattr: { args: ["ptr", "ptr", "ptr", "usize"], returns: "i64" },
    setxattr: { args: ["ptr", "ptr", "ptr", "usize", "i32"], returns: "i32" },
    removexattr: { args: ["ptr", "ptr"], returns: "i32" },
  });
  const buffer = Buffer.alloc(MAX_BYTES);
  const cString = (name: string) => Buffer.from(`${name}\0`, "latin1");

  function namesOf(path: Buffer): string[] {
    // A file system without attributes answers -1.
    const length = Math.max(0, Number(libc.listxattr(path, buffer, MAX_BYTES)));
    const names = buffer.toString("latin1", 0, length).split("\0");
    return names.filter((name) => name !== "" && !OF_THE_CONTENT.test(name));
  }

  function read(path: Buffer, name: string): string | undefined {
    const length = Number(libc.getxattr(path, cString(name), buffer, MAX_BYTES));
    return length < 0 ? undefined : buffer.toString("latin1", 0, length);
  }

  return (from, to) =>
    [...new Set([...namesOf(from), ...namesOf(to)])].every((name) => {
      const [value, has] = [read(from, name), read(to, name)];
      // A new file gets its folder's default access list, which the original may lack.
      if (value === undefined) return has !== undefined && libc.removexattr(to, cString(name)) === 0;
      return value === has || libc.setxattr(to, cString(name), cString(value), value.length, 0) === 0;
    });
}
