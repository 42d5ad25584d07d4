export function folderName(path: string): string {
  return path.split(/[\\/]/).findLast(Boolean) ?? path;
}

/** A path from the workspace's first folder, if it lies in it. */
export function shortPath(path: string, [root]: readonly string[]): string {
  return root && path.startsWith(root) && /[\\/]/.test(path.charAt(root.length))
    ? path.slice(root.length + 1)
    : path;
}

export function joinPath(root: string, relative: string): string {
  const separator = root.startsWith("/") ? "/" : "\\";
  return root + separator + relative.replace(/^\.\//, "").replaceAll("/", separator);
}
