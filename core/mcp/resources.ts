import type { ContextProvider, ContextScope } from "../context/provider.ts";
import type { Core } from "../core.ts";
import { serverNamed } from "./servers.ts";

/** `@mcp`: the resources of every server that has some. */
export async function resourceProviders(core: Core, { workspace }: ContextScope): Promise<ContextProvider[]> {
  const servers = (await (await core.mcp()).of(workspace)).servers.filter(({ isOn }) => isOn);
  for (const server of servers) server.warmUp();
  if (!servers.some(({ catalog }) => catalog.resources.length > 0)) return [];

  return [
    {
      kind: "submenu",
      name: "mcp",
      title: "MCP resources",
      description: "A resource of an MCP server",

      async search(query, limit) {
        const words = query.toLowerCase().split(/\s+/);
        return servers
          .flatMap(({ name: server, catalog }) =>
            catalog.resources.map(({ uri, name }) => ({
              id: `${encodeURIComponent(server)}/${uri}`,
              title: name || uri,
              description: `${server} ${uri}`,
            })),
          )
          .filter(({ title, description }) =>
            words.every((word) => `${title} ${description}`.toLowerCase().includes(word)),
          )
          .slice(0, limit);
      },

      async resolve(id, { signal }) {
        const [name = "", ...rest] = id.split("/");
        const uri = rest.join("/");
        const server = serverNamed(servers, decodeURIComponent(name));
        const { text } = await server.readResource(uri, { signal });
        const title = server.catalog.resources.find((each) => each.uri === uri)?.name;
        return [{ name: title || uri, description: `${server.name} ${uri}`, content: text }];
      },
    },
  ];
}
