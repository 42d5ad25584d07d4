import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { type AddressInfo, connect, createServer } from "node:net";
import { join } from "node:path";
import { onTestFinished } from "vitest";
import { tempFolder } from "../../../scripts/testing/temp-folder.ts";

/** A new authority (`ca.pem`), and certificates from it for a server and a client. It needs `openssl`. */
export function privateAuthority() {
  const folder = tempFolder();
  const make = (name: string, more = "") => {
    const key = `-newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -keyout ${name}.key`;
    const args = `req -x509 ${key} -days 2 -subj /CN=${name} -out ${name}.pem ${more}`;
    execFileSync("openssl", args.trim().split(" "), { cwd: folder, stdio: "pipe" });
  };
  const leaf = "-CA ca.pem -CAkey ca.key -addext basicConstraints=CA:FALSE";
  make("ca");
  make("server", `${leaf} -addext subjectAltName=IP:127.0.0.1,DNS:model.localhost`);
  make("client", leaf);
  const read = (name: string) => readFileSync(join(folder, name), "utf8");
  return { folder, ca: read("ca.pem"), server: { cert: read("server.pem"), key: read("server.key") } };
}

/** A proxy that tunnels to one port on loopback, whatever host it is asked for. It keeps each request's head. */
export async function startProxy(port: number) {
  const heads: string[] = [];
  const server = createServer((client) => {
    client.on("error", () => {});
    client.once("data", (head) => {
      heads.push(head.toString());
      const upstream = connect(port, "127.0.0.1", () => {
        client.write("HTTP/1.1 200 Connection established\r\n\r\n");
        client.pipe(upstream).pipe(client);
      });
      upstream.on("error", () => client.destroy());
    });
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void server.close());
  return { heads, host: `127.0.0.1:${(server.address() as AddressInfo).port}` };
}
