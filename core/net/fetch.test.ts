import { X509Certificate } from "node:crypto";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { privateAuthority, startProxy } from "../models/test/private-network.ts";
import { vendorServer } from "../models/test/vendor-server.ts";
import { createFetch, isUntrustedCertificate } from "./fetch.ts";

const hello = () => new Response("Hello");

test("a private authority is refused until caBundlePath names it, in whatever form it was saved", async () => {
  const { folder, ca, server } = privateAuthority();
  const { url, requests } = vendorServer(hello, server);
  await expect((await createFetch())(url)).rejects.toSatisfy(isUntrustedCertificate);
  expect(requests).toEqual([]);

  const windows = `\ufeffOur authority\r\n${ca.replaceAll("\n", "\r\n")}`;
  for (const form of [ca, windows, Buffer.from(windows, "utf16le"), new X509Certificate(ca).raw]) {
    writeFileSync(join(folder, "saved"), form);
    const fetch = await createFetch({ caBundlePath: "saved" }, folder);
    expect(await (await fetch(url)).text()).toBe("Hello");
  }
  await expect(createFetch({ caBundlePath: "ca.key" }, folder)).rejects.toThrow("holds no valid certificate");
});

test("a server that wants a client certificate gets it", async () => {
  const { folder, ca, server } = privateAuthority();
  const { url } = vendorServer(hello, { ...server, ca, requestCert: true, rejectUnauthorized: true });
  await expect((await createFetch({ caBundlePath: "ca.pem" }, folder))(url)).rejects.toThrow();

  const clientCertificate = { cert: "client.pem", key: "client.key" };
  const fetch = await createFetch({ caBundlePath: "ca.pem", clientCertificate }, folder);
  expect(await (await fetch(url)).text()).toBe("Hello");
});

test.each([
  [[], 1],
  [["10.0.0.0/8", "127.0.0.1:1"], 1],
  [["127.0.0.0/8"], 0],
  [["127.0.0.1"], 0],
])("with noProxy %j the proxy gets %i requests", async (noProxy, count) => {
  const { folder, server } = privateAuthority();
  const { url, port } = vendorServer(hello, server);
  const proxy = await startProxy(port);
  const fetch = await createFetch({ proxy: `http://${proxy.host}`, noProxy, caBundlePath: "ca.pem" }, folder);
  expect(await (await fetch(url)).text()).toBe("Hello");
  expect(proxy.heads).toHaveLength(count);
});
