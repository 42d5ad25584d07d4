import { UserError } from "../errors.ts";
import { rewritePrivately } from "../secrets/private-file.ts";
import { type ConfigChange, editYaml } from "./edit-yaml.ts";
import { encodeLike } from "./encode-like.ts";
import { loadLayer } from "./load-layer.ts";
import { parseConfig } from "./parse-config.ts";
import { readSettingsFile } from "./read-settings-file.ts";
import { type ConfigSource, continueConfigPaths, exists, isContinues, isJson, savePath } from "./sources.ts";
import { printed } from "./splice-yaml.ts";
import { anchorPaths, tidy } from "./tidy.ts";

/**
 * Changes the user's `config.yaml`, and only the lines that the change concerns. A result that would not load is
 * refused. The first save starts from Continue's config if that was in use, since it takes that one's place.
 */
export async function editConfig(
  source: ConfigSource,
  change: ConfigChange,
  seed = continueConfigPaths(source).find(exists),
): Promise<void> {
  const path = savePath(source);
  if (source.file !== undefined && isContinues(path, source)) {
    const advice = 'Change it by hand, or convert it with "axle config import".';
    throw new UserError("config", `Axle never writes to ${path}, which is in Continue's format. ${advice}`);
  }

  await rewritePrivately(path, {}, async (old) => {
    const before = !old && seed ? await convertedText(seed) : (readSettingsFile(path) ?? "");
    const text = await editYaml(before, path, change);
    await loadLayer(await parseConfig(path, text), source);
    if (!old) return Buffer.from(text);
    return text === before ? old : encodeLike(old, before, text);
  });
}

/** One of Continue's configs as the text of a `config.yaml`. A YAML file keeps its comments and anchors. */
export async function convertedText(path: string): Promise<string> {
  const text = readSettingsFile(path);
  if (text === undefined) throw new UserError("config", `${path} does not exist. Check the path.`);
  const { root } = await parseConfig(path, text);
  return editYaml(isJson(path) ? printed(tidy(root)) : text, path, (data) => anchorPaths(data, path));
}
