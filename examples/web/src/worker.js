// The script of a worker: it answers each job of workers.js with a decoded level, or with an error.
import {openBlob} from "./blob.js";
import {FurlError} from "./error.js";
import {loadNative} from "./native.js";
import {importFromNode, inNode} from "./platform.js";

/**
 * @param {import("./workers.js").Job} job
 * @param {{postMessage: (reply: import("./workers.js").Reply, options?: StructuredSerializeOptions) => void}} port
 */
async function answer({module, words, publicCodebook, level}, port) {
  let blob;
  try {
    await loadNative(module);
    blob = await openBlob(words, publicCodebook);
    const grid = blob.decodeSync(level);
    port.postMessage({grid}, {transfer: [grid.texels.buffer]});
  } catch (error) {
    port.postMessage(
        {code: error instanceof FurlError ? error.code : "system", message: /** @type {Error} */ (error).message});
  } finally {
    blob?.close();
  }
}

if (inNode) {
  importFromNode("worker_threads")
      .then(({parentPort}) => parentPort.on("message", (/** @type {any} */ job) => answer(job, parentPort)));
} else {
  self.onmessage = (event) => answer(event.data, self);
}
