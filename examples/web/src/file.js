// A .furl file, of which only the directory and the blobs that are asked for are read.
import {FurlBlob} from "./blob.js";
import {FurlError} from "./error.js";
import {loadNative} from "./native.js";
import {openSource} from "./sources.js";

/** @typedef {import("./native.js").Native} Native */
/** @typedef {import("./sources.js").Source} Source */

/**
 * @typedef {object} Tiling
 * @property {number} width of overview 0, which is the grid at its own resolution; each further one halves it
 * @property {number} height
 * @property {number} side of a tile, without a shared edge; the last column and row may be smaller
 * @property {boolean} sharedEdges a tile has one more row and column, which are its neighbours' first
 * @property {number} overviews the last is a single tile
 */

const noIndex = -1;  // FURL_NO_INDEX

/**
 * The C API reads as it goes, and cannot wait. So a call fails at the first bytes that are not here, and is made again
 * once they are.
 * @param {Native} native
 * @param {Source} source
 * @param {() => number} call
 * @param {AbortSignal} [signal]
 * @returns {Promise<number>}
 */
async function withBytes(native, source, call, signal) {
  /** @type {Map<string, Uint8Array>} */
  const here = new Map();
  for (;;) {
    /** @type {number[]} */
    const missing = [];
    native.readFile = (offset, size) => here.get(`${offset},${size}`) ?? void missing.push(offset, size);
    try {
      return call();
    } catch (error) {
      if (missing.length === 0) throw error;
    } finally {
      native.readFile = () => undefined;
    }
    here.set(missing.join(), await source.read(missing[0], missing[1], signal));
  }
}

/** @type {FinalizationRegistry<() => void>} */
const forgotten = new FinalizationRegistry((close) => close());

/** An open file. Get one from `openFile`. Its names and metadata are whatever its maker chose: show them as text. */
export class FurlFile {
  #native;
  #source;
  #handle;

  /** @internal @param {Native} native @param {Source} source @param {number} handle a furl_file, which this closes */
  constructor(native, source, handle) {
    this.#native = native;
    this.#source = source;
    this.#handle = handle;
    forgotten.register(this, native.c.furl_file_close.bind(null, handle));

    /** Of its blobs, in order. @type {string[]} */
    this.names = [];
    for (let name; (name = native.c.furl_file_name(handle, this.names.length)) !== 0;)
      this.names.push(native.text(name));
    /** What it says of itself. */
    this.metadata = this.#metadataOf(noIndex);
    /** How it is cut into tiles, if it is. */
    this.tiling = this.#readTiling();
  }

  /** @param {number} index @returns {Map<string, string>} */
  #metadataOf(index) {
    const native = this.#native;
    const metadata = new Map();
    for (let n = 0, key; (key = native.c.furl_file_metadata(this.#handle, index, n, native.out)) !== 0; ++n)
      metadata.set(native.text(key), native.text(native.word(native.out)));
    return metadata;
  }

  /** @returns {Tiling | undefined} */
  #readTiling() {
    if (!this.metadata.has("tiles_side")) return undefined;
    const [width, height, side, edge] =
        ["width", "height", "side", "shared_edges"].map((key) => Number(this.metadata.get(`tiles_${key}`)));
    if (![width, height, side].every((size) => Number.isInteger(size) && size >= 1 && size <= 2 ** 24))
      throw new FurlError("corrupt", "the file is corrupt: its tiles have an impossible size");
    const across = Math.max(Math.ceil((Math.max(width, height) - (edge ? 1 : 0)) / side), 1);
    return {width, height, side, sharedEdges: Boolean(edge), overviews: 33 - Math.clz32(across - 1)};
  }

  /** @param {string} name @returns {number} */
  #find(name) {
    const text = new TextEncoder().encode(`${name}\0`);
    return this.#native.withCopy(text, (address) => this.#native.c.furl_file_find(this.#handle, address));
  }

  /**
   * Reads and checks one blob, with its public codebook if it has one.
   * @param {string | number} which its name, or its place in `names`; by default the first that is not a public
   *     codebook, or else blob 0
   * @param {{signal?: AbortSignal}} options
   * @returns {Promise<FurlBlob>}
   */
  async read(which = Math.max(this.#native.c.furl_file_first_image(this.#handle), 0), {signal} = {}) {
    const index = typeof which === "string" ? this.#find(which) : which;
    if (this.names[index] === undefined) throw new FurlError("invalid-argument", `the file has no blob ${which}`);
    const native = this.#native;
    const handle =
        await withBytes(native, this.#source, () => native.make("furl_file_read", this.#handle, index), signal);
    return new FurlBlob(native, handle, new Map([...this.metadata, ...this.#metadataOf(index)]));
  }

  /** @param {number} overview @param {number} column @param {number} row @returns {boolean} */
  hasTile(overview, column, row) {
    return this.#find(`tiles/${overview}/${column}/${row}`) !== noIndex;
  }

  /**
   * Reads one tile, with one range request. Overview 0 is the finest.
   * @param {number} overview
   * @param {number} column
   * @param {number} row
   * @param {{signal?: AbortSignal}} [options]
   * @returns {Promise<FurlBlob>}
   */
  readTile(overview, column, row, options) {
    return this.read(`tiles/${overview}/${column}/${row}`, options);
  }
}

/**
 * Reads a file's directory. From a URL it uses range requests, with `init` as `fetch` takes it; a `signal` there is for
 * the opening alone. Bytes in memory are borrowed.
 * @param {string | URL | Blob | ArrayBuffer | ArrayBufferView} from
 * @param {RequestInit} init
 * @returns {Promise<FurlFile>}
 */
export async function openFile(from, init = {}) {
  const [native, source] = await Promise.all([loadNative(), openSource(from, init)]);
  const open = () => native.make("furl_web_open", BigInt(source.size));
  return new FurlFile(native, source, await withBytes(native, source, open, init.signal ?? undefined));
}
