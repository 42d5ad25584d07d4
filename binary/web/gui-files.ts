import archivePath from "../../dist/gui.tar" with { type: "file" };

/** An editor's webview has no use for these, so only the served page gets them. */
const APP_LINKS = '<link rel="icon" href="./icon.svg"><link rel="manifest" href="./manifest.webmanifest">';

export type GuiFiles = (name: string, request: Request) => Promise<Response | undefined>;

/** The embedded GUI. Names are looked up in the archive, so no request can reach the disk. */
export async function openGuiFiles(): Promise<GuiFiles> {
  const files = await new Bun.Archive(await Bun.file(archivePath).bytes()).files();

  return async (name, request) => {
    const compressed = await files.get(name)?.bytes();
    if (!compressed) return undefined;

    const headers = new Headers({
      "Content-Type": Bun.file(name).type,
      // The name of an asset holds its hash.
      "Cache-Control": name.startsWith("assets/") ? "private, max-age=31536000, immutable" : "no-store",
      Vary: "Accept-Encoding",
    });
    if (name === "index.html") {
      const page = new TextDecoder().decode(Bun.gunzipSync(compressed));
      return new Response(page.replace("</head>", `${APP_LINKS}</head>`), { headers });
    }
    if (!request.headers.get("Accept-Encoding")?.includes("gzip")) {
      return new Response(Bun.gunzipSync(compressed), { headers });
    }
    headers.set("Content-Encoding", "gzip");
    return new Response(compressed, { headers });
  };
}
