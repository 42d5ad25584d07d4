import { dirname, sep } from "node:path";
import ignore, { type Ignore } from "ignore";
import { type IgnorePatterns, readIgnorePatterns, stampOf } from "./ignore-patterns.ts";

export const IGNORE_FILE_NAMES = [".axleignore", ".clineignore", ".continueignore"];

interface Layer extends IgnorePatterns {
  file: string;
  /** The file's folder, with a separator at its end. */
  prefix: string;
  matcher: Ignore;
}

/**
 * Tells which paths are kept from the model. An ignore file holds for its folder and all below it, in any
 * letter case, and none can bring back what another hides. Each folder is looked at once until `refresh`.
 */
export class IgnoreFiles {
  private readonly folders = new Map<string, readonly Layer[]>();
  private readonly parsed = new Map<string, Layer>();

  /**
   * The ignore file that hides an absolute path, if any. Links are not followed.
   * Throws a `UserError` when an ignore file that bears on the path cannot be read.
   */
  hiddenBy(path: string, isFolder = false): string | undefined {
    return this.layersIn(dirname(path)).find(({ prefix, matcher }) => {
      const inside = path.slice(prefix.length).replaceAll(sep, "/").normalize();
      return inside !== "" && matcher.ignores(isFolder ? `${inside}/` : inside);
    })?.file;
  }

  hides(path: string, isFolder = false): boolean {
    return this.hiddenBy(path, isFolder) !== undefined;
  }

  /** What is amiss in the ignore files that bear on a folder. */
  warnings(folder: string): string[] {
    return this.layersIn(folder).flatMap((layer) => layer.warnings);
  }

  /** The ignore files that bear on a folder, and the files that they include. */
  sources(folder: string): string[] {
    return this.layersIn(folder).flatMap((layer) => [...layer.sources.keys()]);
  }

  /** Takes in ignore files that were added, changed or removed. It is cheap. */
  refresh(): void {
    this.folders.clear();
  }

  private layersIn(folder: string): readonly Layer[] {
    let layers = this.folders.get(folder);
    if (!layers) {
      const parent = dirname(folder);
      const outer = parent === folder ? [] : this.layersIn(parent);
      const prefix = folder.endsWith(sep) ? folder : folder + sep;
      const own = IGNORE_FILE_NAMES.flatMap((name) => this.layerOf(prefix, prefix + name) ?? []);
      layers = own.length > 0 ? [...outer, ...own] : outer;
      this.folders.set(folder, layers);
    }
    return layers;
  }

  private layerOf(prefix: string, file: string): Layer | undefined {
    if (!stampOf(file)) return undefined;
    const known = this.parsed.get(file);
    if (known && [...known.sources].every(([source, stamp]) => stampOf(source) === stamp)) return known;

    const read = readIgnorePatterns(file);
    const matcher = ignore({ ignorecase: true, allowRelativePaths: true }).add(read.patterns);
    const layer = { ...read, file, prefix, matcher };
    this.parsed.set(file, layer);
    return layer;
  }
}
