// Serves driftgate's adapter protocol, version 1, on standard input and output. It has no dependencies.
import { createInterface } from "node:readline";

// Standard output belongs to the protocol. Import this file first, and even what your modules log while they
// load goes to standard error.
// This file may be loaded twice, by Node and then by a bundler, so the first copy keeps the way out for both.
const send = (globalThis[Symbol.for("driftgate.stdout")] ??= process.stdout.write.bind(process.stdout));
process.stdout.write = process.stderr.write.bind(process.stderr);

const SystemDate = Date;

/** From now on `new Date()` and `Date.now()` give this instant, in this zone. */
export function setClock(now, tz) {
  if (tz) process.env.TZ = tz;
  const frozen = new SystemDate(now).getTime();
  globalThis.Date = new Proxy(SystemDate, {
    apply: () => new SystemDate(frozen).toString(),
    construct: (target, args, newTarget) => Reflect.construct(target, args.length ? args : [frozen], newTarget),
    get: (target, key) => (key === "now" ? () => frozen : Reflect.get(target, key)),
  });
}

export async function serve({ name = "node", operations, capabilities = [], reset }) {
  const handlers = new Map(Object.entries({ "clock.set": ({ now }) => setClock(now), ...operations }));
  const hello = { protocol: 1, name, ops: [...handlers.keys()], capabilities };
  handlers.set("hello", () => hello);
  handlers.set("reset", async (start) => {
    setClock(start.now, start.tz);
    await reset?.(start);
  });

  for await (const line of createInterface({ input: process.stdin, crlfDelay: Infinity })) {
    if (line.trim()) send(`${await answer(JSON.parse(line), handlers)}\n`);
  }
}

async function answer({ id, op, args }, handlers) {
  const refusal = (code, message) => JSON.stringify({ id, ok: false, error: { code, message } });
  if (!handlers.has(op)) return refusal("UNKNOWN_OPERATION", `there is no operation ${op}`);
  try {
    return JSON.stringify({ id, ok: true, result: (await handlers.get(op)(args)) ?? null });
  } catch (error) {
    return typeof error?.code === "string" ? refusal(error.code, error.message) : refusal("UNCAUGHT", String(error));
  }
}
