// Stands in for `FsFile.tryLock`, which came with Deno 2.7. Before that there is only a call that waits, and it cannot be
// called off: it would keep the script from ending. So a worker thread makes that call, and holds the lock.

import { builtin } from "../../host/mod.ts";
import { finishesWithin } from "../../shell/mod.ts";

/** A file that can be locked without waiting. Closing it ends the lock. */
export interface Lockable {
  tryLock(exclusive: true): Promise<boolean>;
  close(): void;
}

interface NodeWorker {
  on(event: "message", listener: (message: "asking" | "held") => void): void;
  on(event: "error", listener: (error: Error) => void): void;
  unref(): void;
  terminate(): unknown;
}

interface NodeWorkers {
  Worker: new (code: string, options: { eval: true; workerData: object }) => NodeWorker;
}

/** A free lock is granted at once. One that has not been after this long is taken to be another's. */
const ANSWER_MS = 150;
const [WANTED, HELD, UNWANTED, CLOSED] = [0, 1, 2, 3];

const WORKER = `
  const { parentPort, workerData: { path, options, state } } = require("node:worker_threads");
  const file = Deno.openSync(path, options);
  parentPort.postMessage("asking");
  file.lockSync(true);
  if (Atomics.compareExchange(state, 0, ${WANTED}, ${HELD}) === ${WANTED}) {
    parentPort.postMessage("held");
    Atomics.wait(state, 0, ${HELD});
  }
  file.close();
  Atomics.store(state, 0, ${CLOSED});
  Atomics.notify(state, 0);
`;

/** Gives an open file itself if it has `tryLock`. Otherwise it is closed, and a worker opens it again in the same way. */
export function lockable(file: Deno.FsFile, path: string, options: Deno.OpenOptions): Lockable {
  if (typeof (file as Partial<Lockable>).tryLock === "function") return file as Deno.FsFile & Lockable;
  file.close();
  const state = new Int32Array(new SharedArrayBuffer(4));
  const { Worker } = builtin<NodeWorkers>("node:worker_threads");
  const worker = new Worker(WORKER, { eval: true, workerData: { path, options, state } });
  const [asking, held] = [Promise.withResolvers<void>(), Promise.withResolvers<void>()];
  let failure: Error | undefined;
  worker.on("message", (message) => (message === "asking" ? asking : held).resolve());
  worker.on("error", (error) => {
    failure = error;
    asking.resolve();
    held.resolve();
  });
  const answered = asking.promise.then(() => finishesWithin(ANSWER_MS, held.promise));
  return {
    async tryLock(): Promise<boolean> {
      await answered;
      if (failure) throw failure;
      if (Atomics.load(state, 0) !== HELD) return false;
      worker.unref();
      return true;
    },
    close(): void {
      if (Atomics.exchange(state, 0, UNWANTED) === HELD) {
        Atomics.notify(state, 0);
        Atomics.wait(state, 0, UNWANTED);
      }
      worker.terminate();
    },
  };
}
