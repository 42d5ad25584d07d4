import type { z } from "zod";

const MAX_ISSUES = 5;

/** Says in one line which fields are wrong, and how. */
export function describeIssues({ issues }: z.ZodError): string {
  return issues
    .slice(0, MAX_ISSUES)
    .map(({ path, message }) => (path.length > 0 ? `${path.join(".")}: ${message}` : message))
    .join("; ");
}
