/** The secret storage of an editor that is connected now. */
export interface SecretHost {
  name: string;
  get(name: string): Promise<string | undefined>;
  /** Without a value, forgets the secret. */
  set(name: string, value?: string): Promise<void>;
}
