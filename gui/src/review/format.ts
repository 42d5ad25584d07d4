export function filesCount(count: number): string {
  return `${count} ${count === 1 ? "file" : "files"}`;
}

/** A path from the workspace's first folder, if it lies in it. */
export function shortPath(path: string, [root]: readonly string[]): string {
  return root && path.startsWith(root) && /[\\/]/.test(path.charAt(root.length))
    ? path.slice(root.length + 1)
    : path;
}
