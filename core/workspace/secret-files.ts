const SECRET_NAMES = [
  /^\.env(rc)?([._-].*)?$/,
  /\.(env|pem|key|p8|p12|pfx|ppk|jks|keystore|kdbx|tfvars|tfvars\.json|tfstate|tfstate\.backup)$/,
  /^id_(rsa|dsa|ecdsa|ed25519)([_-][^.]*)?$/,
  /^([._]netrc|\.(npmrc|pypirc|pgpass|htpasswd|git-credentials|vault-token|dev\.vars))$/,
  /^\.?(credentials|secrets?)\.(json|ya?ml|toml|ini)$/,
  /^(client_secret|service[_-]account).*\.json$/,
];

const SECRET_PLACES = [
  /\/\.(ssh|gnupg|aws)\//,
  /\/(\.kube\/config|\.docker\/config\.json|\.config\/gh\/hosts\.yml)$/,
];

/** Made to be shared: templates hold no values, and a public key is public. */
const SHAREABLE = /[._-](example|sample|template|dist|pub)(\.[a-z]+)?$/;

/** Whether a file usually holds credentials. It judges by the path alone, so resolve links first. */
export function isSecretFile(path: string): boolean {
  const normal = `/${path.replaceAll("\\", "/").toLowerCase()}`;
  // An editor's backup is as secret as its original.
  const name = normal.slice(normal.lastIndexOf("/") + 1).replace(/(~|\.(bak|old|orig))$/, "");
  if (SHAREABLE.test(name) && !/\.(pem|key)$/.test(name)) return false;
  return SECRET_NAMES.some((rule) => rule.test(name)) || SECRET_PLACES.some((rule) => rule.test(normal));
}
