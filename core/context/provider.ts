import type { ContextItem } from "../../protocol/items.ts";
import type { ContextChoice } from "../../protocol/methods/context.ts";
import type { HostMethodName, HostParams, HostResult } from "../../protocol/methods.ts";
import type { Config } from "../config/schema.ts";
import type { Indexes } from "../index/indexes.ts";
import type { Fetch } from "../net/fetch.ts";
import type { Workspace } from "../workspace/workspace.ts";

export interface ContextScope {
  /** Its screen follows the ignore files and the user's rules. */
  workspace: Workspace;
  /** Axle's own folder. */
  home: string;
  config: Config;
  signal: AbortSignal;
  /** The whole message so far, where the client sent it. */
  fullInput: string;
  indexes(): Promise<Indexes>;
  openFetch(): Promise<Fetch>;
  /** Resolves with undefined when no editor answers the method. */
  askHost<Name extends HostMethodName>(
    method: Name,
    params: HostParams<Name>,
  ): Promise<HostResult<Name> | undefined>;
  /** A value that this session shares between calls, until it is older than `maxAgeMs`. */
  cached<Value>(key: string, maxAgeMs: number, load: (signal: AbortSignal) => Promise<Value>): Promise<Value>;
}

interface Described {
  /** What the user types after `@`. */
  name: string;
  title: string;
  description: string;
  /** It is offered only while an editor that answers this is connected. */
  needsHost?: HostMethodName;
  /** The input when a message mentions it with none, given the rest of that message. */
  bare?(message: string): string;
}

type Items = Promise<ContextItem[]>;

/** A source of material for `@`. Size limits and the masking of secrets happen around it. */
export type ContextProvider = Described &
  (
    | { kind: "normal"; resolve(scope: ContextScope): Items }
    | { kind: "query"; resolve(query: string, scope: ContextScope): Items }
    | {
        kind: "submenu";
        /** Its choices also show right after `@`. */
        inline?: boolean;
        search(query: string, limit: number, scope: ContextScope): Promise<ContextChoice[]>;
        resolve(id: string, scope: ContextScope): Items;
      }
  );
