const SECRET_NAME =
  /(^|_)(API_?)?KEYS?(_ID)?$|TOKEN|SECRET|PASSW(OR)?D|PASSPHRASE|CREDENTIAL|COOKIE|(^|_)(AUTH|PAT|PASS|DSN)(_|$)/i;
const NOT_SECRET = /^(GIT_CONFIG_KEY_\d+|TOKENIZERS_PARALLELISM)$/;
const SESSION =
  /^(SSH_AGENT_PID|GPG_AGENT_INFO|DBUS_.*|DOCKER_HOST|(WAYLAND_)?DISPLAY|XAUTHORITY|VSCODE_.*|.*_ASKPASS)$/;
const PASSWORD_IN_ADDRESS = /:\/\/[^/\s:@]*:[^/\s@]+@/;

/** A start for a command line that takes keys and the user's session out of the environment. */
export function withoutSecrets(
  env: NodeJS.ProcessEnv,
  secrets: readonly string[],
  temporary: string,
): string[] {
  const dropped = Object.entries(env).filter(
    ([name, value = ""]) =>
      (SECRET_NAME.test(name) && !NOT_SECRET.test(name)) ||
      SESSION.test(name) ||
      PASSWORD_IN_ADDRESS.test(value) ||
      secrets.some((secret) => value.includes(secret)),
  );
  return [
    "/usr/bin/env",
    ...dropped.flatMap(([name]) => ["-u", name]),
    `TMPDIR=${temporary}`,
    // zsh keeps here-documents under this, and the other two fail without a cache that they can write.
    `TMPPREFIX=${temporary}/zsh`,
    `GOCACHE=${temporary}/go-build`,
    `npm_config_cache=${temporary}/npm`,
  ];
}
