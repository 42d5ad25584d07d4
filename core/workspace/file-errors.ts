import { errnoOf, ToolError } from "../errors.ts";

const CAUSES: Record<string, string> = {
  EACCES: "permission is denied",
  EPERM: "permission is denied, or another program has locked it",
  EBUSY: "another program has locked it",
  EROFS: "its file system is read-only",
  ENOSPC: "the disk is full",
  EDQUOT: "the disk quota is used up",
  EFBIG: "it would be larger than the system allows",
  ELOOP: "its symbolic links form a loop",
  ENAMETOOLONG: "the name is too long",
  ENOTDIR: "a part of its path is a file, not a folder",
  EEXIST: "a part of its path is a file, not a folder",
  ERR_INVALID_ARG_VALUE: "the path holds a character that no file name can",
};

/** A failed system call in words that the model can act on. Other errors pass through. */
export function explainFileError(error: unknown, action: "read" | "write", name: string): unknown {
  const cause = CAUSES[errnoOf(error) ?? ""];
  return cause ? new ToolError(`Cannot ${action} ${name}: ${cause}.`, { cause: error }) : error;
}
