import type { Figure } from "./report.ts";

export interface SuiteOptions {
  /** The path of the built executable. */
  executable: string;
  /** How often to repeat a measurement. */
  runs: number;
  /** The peers to compare with, by name. */
  peers: string[];
  /** An empty folder, removed after the suite. */
  scratch: string;
}

export interface Suite {
  name: string;
  summary: string;
  /** Left out unless it is named on the command line. */
  onlyByName?: boolean;
  /** Prints any detail itself, and throws when the product did not do the work that was to be timed. */
  run(options: SuiteOptions): Promise<Figure[]>;
}
