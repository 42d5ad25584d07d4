import { catchesText, type Rule } from "./rule.ts";

export const HOST_TOOLS = ["web_fetch", "browser_action"];

/**
 * Whether a deny or ask rule holds for a host, which has its port unless that is the usual one. A rule with no port
 * holds for every port, and one that was written as an address holds for all of its host.
 */
export function catchesHost(rule: Rule, host: string): boolean {
  const pattern = rule.pattern?.replace(/^[\w*]+:\/\//, "").replace(/\/.*/, "");
  const name = host.replace(/:\d+$/, "");
  const forms = name === host ? [name, `${name}:80`, `${name}:443`] : [name, host];
  return forms.some((form) => catchesText({ ...rule, pattern }, form));
}
