// Where the bytes of a file come from.
import {FurlError} from "./error.js";

/**
 * @typedef {object} Source
 * @property {number} size
 * @property {(offset: number, size: number, signal?: AbortSignal) => Promise<Uint8Array>} read gives all that it is
 * asked for, or throws
 */

/** Enough for the directory of a file with a few dozen blobs, so that opening it takes one request. */
const firstRequestBytes = 4096;

/** @param {Uint8Array} bytes @returns {Source} */
function inMemory(bytes) {
  return {size: bytes.length, read: async (offset, size) => bytes.subarray(offset, offset + size)};
}

/** Reads by HTTP range requests, or from one whole copy if the server ignores them. */
class RemoteFile {
  // Another origin's Content-Range is hidden unless the server exposes it. Then the size stays unknown.
  size = Number.MAX_SAFE_INTEGER;
  /** The start of the file, or all of it. @type {Uint8Array} */
  #start = new Uint8Array();
  #url;
  #init;

  /** @param {string | URL} url @param {RequestInit} init */
  constructor(url, init) {
    this.#url = url;
    this.#init = init;
  }

  async open() {
    const start = await this.#request(0, firstRequestBytes, this.#init.signal);
    if (start.length > this.#start.length) this.#start = start;
    return this;
  }

  /** @type {Source["read"]} */
  async read(offset, size, signal) {
    const parts = [];
    // A server may send less than a range, if it says so.
    for (let at = offset; at < offset + size;) {
      const part = at < this.#start.length ? this.#start.subarray(at, offset + size) :
                                             await this.#request(at, offset + size - at, signal);
      if (part.length === 0) throw new FurlError("truncated", `the file is truncated: ${this.#url} has no byte ${at}`);
      parts.push(part);
      at += part.length;
    }
    if (parts.length === 1) return parts[0];
    const joined = new Uint8Array(size);
    parts.reduce((at, part) => (joined.set(part, at), at + part.length), 0);
    return joined;
  }

  /**
   * At most `size` bytes from `offset`.
   * @param {number} offset
   * @param {number} size
   * @param {AbortSignal | null} [signal]
   */
  async #request(offset, size, signal) {
    const headers = new Headers(this.#init.headers);
    headers.set("Range", `bytes=${offset}-${offset + size - 1}`);
    let response, bytes;
    try {
      response = await fetch(this.#url, {...this.#init, headers, signal});
      bytes = new Uint8Array(await response.arrayBuffer());
    } catch (cause) {
      signal?.throwIfAborted();
      const what = response ? "its reply broke off" : /** @type {Error} */ (cause).message;
      throw new FurlError("io", `cannot read ${this.#url}: ${what}`, {cause});
    }
    if (response.status === 416) {
      this.size = Math.min(this.size, offset);
      return new Uint8Array();
    }
    if (response.status === 200) {
      [this.#start, this.size] = [bytes, bytes.length];
      return bytes.subarray(offset, offset + size);
    }
    if (response.status !== 206)
      throw new FurlError("io", `cannot read ${this.#url}: the server answered ${response.status}`);

    const range = /^bytes (\d+)-(\d+)\/(\d+|\*)$/i.exec(response.headers.get("Content-Range") ?? "");
    const [first, last, total] = range ? range.slice(1).map(Number) : [offset, offset + bytes.length - 1, NaN];
    if (first > offset || bytes.length !== last + 1 - first) {
      const cause = `asked for ${size} bytes from ${offset}, the server sent ${bytes.length} from ${first}`;
      throw new FurlError("io", `cannot read ${this.#url}: ${cause}`);
    }
    if (Number.isSafeInteger(total)) this.size = total;
    return bytes.subarray(offset - first, offset - first + size);
  }
}

/**
 * @param {string | URL | Blob | ArrayBuffer | ArrayBufferView} from
 * @param {RequestInit} init
 * @returns {Promise<Source>}
 */
export async function openSource(from, init) {
  if (typeof from === "string" || from instanceof URL) return new RemoteFile(from, init).open();
  if (from instanceof ArrayBuffer) return inMemory(new Uint8Array(from));
  if (ArrayBuffer.isView(from)) return inMemory(new Uint8Array(from.buffer, from.byteOffset, from.byteLength));
  if (!(from instanceof Blob)) throw new FurlError("invalid-argument", "a file is opened from a URL, a Blob or bytes");
  return {
    size: from.size,
    read: async (offset, size) => new Uint8Array(await from.slice(offset, offset + size).arrayBuffer())
  };
}
