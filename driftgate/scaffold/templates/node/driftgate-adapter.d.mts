export interface Adapter {
  /** Shown in reports. */
  name?: string;
  /** Each function takes the request's `args`. To refuse, throw an error with a string `code`. */
  operations: Record<string, (args: any) => unknown>;
  /** What your code can do beyond what the contract demands of everyone. */
  capabilities?: string[];
  /** Empties your state before each case. The clock and zone of `Date` are set for you. */
  reset?: (start: { now: string; tz: string }) => unknown;
}

/** Answers requests until standard input ends. */
export function serve(adapter: Adapter): Promise<void>;

/** From now on `new Date()` and `Date.now()` give this instant, in this zone. */
export function setClock(now: string, tz?: string): void;
