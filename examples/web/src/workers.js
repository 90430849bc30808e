// A few workers that decode blobs. They start when they are first needed.
import {FurlError} from "./error.js";
import {importFromNode, inNode} from "./platform.js";

/** @typedef {import("./blob.js").Grid} Grid */
/** @typedef {{module: WebAssembly.Module, words: Uint32Array, publicCodebook?: Uint32Array, level: number}} Job */
/** @typedef {{grid: Grid} | {code: FurlError["code"], message: string}} Reply */

// One core is left to the page. More than four would mostly wait for the network.
const mostWorkers = Math.min(Math.max((globalThis.navigator?.hardwareConcurrency ?? 3) - 1, 1), 4);

/** A worker that has one job at a time. */
class Helper {
  /** @type {{resolve: (reply: Reply) => void, reject: (error: Error) => void} | undefined} */
  #waiting;
  #worker;

  /** @param {any} threads Node's worker_threads, or nothing in a browser */
  constructor(threads) {
    /** @param {{message?: string}} [cause] */
    const fail = (cause) => {
      this.#worker.terminate();
      this.#waiting?.reject(new FurlError("system", `a worker failed: ${cause?.message ?? "its script did not load"}`));
    };
    if (threads) {
      // Flags of the main script, such as --input-type, do not suit a worker's.
      this.#worker = new threads.Worker(new URL("./worker.js", import.meta.url), {execArgv: []});
      this.#worker.on("message", (/** @type {Reply} */ reply) => this.#waiting?.resolve(reply)).on("error", fail);
    } else {
      this.#worker = new Worker(new URL("./worker.js", import.meta.url), {type: "module"});
      this.#worker.onmessage = (/** @type {MessageEvent<Reply>} */ event) => this.#waiting?.resolve(event.data);
      this.#worker.onerror = fail;
    }
  }

  /** @param {Job} job @returns {Promise<Reply>} */
  run(job) {
    // In Node, only a worker with a job keeps the program alive.
    this.#worker.ref?.();
    return new Promise((resolve, reject) => {
             this.#waiting = {resolve, reject};
             this.#worker.postMessage(job);
           })
        .finally(() => this.#worker.unref?.());
  }
}

/** @type {Helper[]} */
const idle = [];
/** @type {((value?: unknown) => void)[]} */
const queue = [];
let running = 0;

/** @param {Job} job @returns {Promise<Grid>} */
export async function decodeOnWorker(job) {
  if (++running > mostWorkers) await new Promise((resolve) => queue.push(resolve));
  try {
    const helper = idle.pop() ?? new Helper(inNode ? await importFromNode("worker_threads") : undefined);
    const reply = await helper.run(job);
    idle.push(helper);
    if ("grid" in reply) return reply.grid;
    throw new FurlError(reply.code, reply.message);
  } finally {
    --running;
    queue.shift()?.();
  }
}
