import { readdirSync, readFileSync } from "node:fs";

interface ProcessStatus {
  pid: number;
  parent: number;
  peakBytes: number;
}

/** The kernel's PF_FORKNOEXEC. */
const forkedWithoutExec = 0x40;
const sampleEveryMs = 10;

export interface MemoryWatch extends Disposable {
  /** The largest sum so far of the peak resident sizes of the descendants alive at one time. NaN outside Linux. */
  peakBytes(): number;
}

export function watchDescendants(pid: number): MemoryWatch {
  let peak = 0;
  const peakBytes = () => {
    peak = Math.max(peak, descendantsPeakBytes(pid));
    return peak;
  };
  const timer = setInterval(peakBytes, sampleEveryMs);
  return { peakBytes, [Symbol.dispose]: () => clearInterval(timer) };
}

function descendantsPeakBytes(pid: number): number {
  if (process.platform !== "linux") return Number.NaN;
  const all = readdirSync("/proc")
    .filter((name) => /^\d+$/.test(name))
    .flatMap(statusOf);
  const below = (parent: number): number =>
    all
      .filter((status) => status.parent === parent)
      .reduce((sum, child) => sum + child.peakBytes + below(child.pid), 0);
  return below(pid);
}

function statusOf(pid: string): ProcessStatus[] {
  let stat: string;
  let status: string;
  try {
    stat = readFileSync(`/proc/${pid}/stat`, "latin1");
    status = readFileSync(`/proc/${pid}/status`, "latin1");
  } catch {
    // It ended after the listing.
    return [];
  }
  const field = (name: string) => Number(status.match(new RegExp(`^${name}:\\s+(\\d+)`, "m"))?.[1] ?? 0);
  // Between fork and exec a child reports its parent's memory, which would then count twice.
  const flags = Number(stat.slice(stat.lastIndexOf(")") + 2).split(" ")[6]);
  const peakBytes = flags & forkedWithoutExec ? 0 : field("VmHWM") * 1024;
  return [{ pid: Number(pid), parent: field("PPid"), peakBytes }];
}
