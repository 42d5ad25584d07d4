import { dirname } from "node:path";
import { isWithin } from "../../workspace/workspace.ts";
import type { Layout } from "./layout.ts";

export const SANDBOX_EXEC = "/usr/bin/sandbox-exec";

/** What any shell and compiler needs. Launch Services, Apple Events and the keychain stay closed. */
const BASE = [
  "(version 1)",
  "(deny default)",
  "(allow process-exec process-fork file-read* sysctl-read user-preference-read)",
  "(allow signal (target same-sandbox))",
  "(allow process-info* (target same-sandbox))",
  "(allow ipc-posix-sem ipc-posix-shm pseudo-tty)",
  '(allow iokit-open (iokit-registry-entry-class "RootDomainUserClient"))',
  services(
    "system.opendirectoryd.libinfo",
    "system.opendirectoryd.membership",
    "bsd.dirhelper",
    "PowerManagement.control",
    "logd",
  ),
  '(allow file-write-data file-ioctl (regex #"^/dev/(null|zero|tty|ptmx|dtracehelper|stdout|stderr|ttys[0-9]+|fd/[0-9]+)$"))',
  "(allow system-socket (socket-domain AF_UNIX))",
];

/** IP only, so that Unix sockets other than the name resolver's stay closed. */
const NETWORK = [
  '(allow network-outbound (remote ip "*:*") (literal "/private/var/run/mDNSResponder"))',
  '(allow network-bind network-inbound (local ip "*:*"))',
  "(allow system-socket)",
  services(
    "SystemConfiguration.DNSConfiguration",
    "SystemConfiguration.configd",
    "networkd",
    "ocspd",
    "trustd.agent",
  ),
];

/** The arguments of `sandbox-exec`, up to the command. A later rule outranks an earlier one. */
export function seatbeltArguments({ writable, readOnly, hidden, temporary, network }: Layout): string[] {
  // Paths go in as parameters, so no name can be read as part of the profile.
  const parameters: string[] = [];
  const filter = (kind: string, path: string) => `(${kind} (param "P${parameters.push(path) - 1}"))`;
  const rule = (start: string, kind: string, paths: string[]) =>
    paths.map((path) => `(${start} ${filter(kind, path)})`);

  // Rules go by path, so renaming a folder would take what is in it out from under them.
  const above = new Set<string>();
  for (const path of [...readOnly, ...hidden]) {
    for (
      let folder = dirname(path);
      folder !== "/" && writable.some((root) => isWithin(root, folder));
      folder = dirname(folder)
    ) {
      above.add(folder);
    }
  }
  const around = hidden.filter((path) => writable.some((root) => isWithin(path, root)));

  const profile = [
    ...BASE,
    ...(network ? NETWORK : []),
    `(allow network-bind (local unix-socket ${filter("subpath", temporary)}))`,
    `(allow network-outbound (remote unix-socket ${filter("subpath", temporary)}))`,
    ...rule("deny file-read-data", "subpath", around),
    ...rule("allow file-read-data file-write*", "subpath", [...writable, temporary]),
    ...rule("deny file-write*", "subpath", readOnly),
    ...rule(
      "deny file-read-data file-write*",
      "subpath",
      hidden.filter((path) => !around.includes(path)),
    ),
    ...rule("deny file-write-unlink", "literal", [...above]),
  ];
  return [
    "-p",
    profile.join("\n"),
    ...parameters.flatMap((path, index) => ["-D", `P${index}=${path}`]),
    "--",
  ];
}

function services(...names: string[]): string {
  return `(allow mach-lookup ${names.map((name) => `(global-name "com.apple.${name}")`).join(" ")})`;
}
