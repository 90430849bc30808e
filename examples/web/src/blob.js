// One compressed grid: its words for a shader, and its texels on the CPU.
import {FurlError} from "./error.js";
import {loadNative} from "./native.js";
import {generalWgsl, withGlslFiles} from "./shaders.js";
import {decodeOnWorker} from "./workers.js";

// These follow the constants of furl/c_api.h.
const codecs = /** @type {const} */ (
    ["rle", "height", "height-resident", "adaptive", "vq", "codebook", "public-codebook", "lightfield"]);
const scalars = /** @type {const} */ (["uint8", "int8", "uint16", "int16", "uint32", "int32", "float32", "float64"]);
const arrays = [Uint8Array, Int8Array, Uint16Array, Int16Array, Uint32Array, Int32Array, Float32Array, Float64Array];
const colorSpaces = /** @type {const} */ (["data", "linear", "srgb"]);

/** @typedef {typeof codecs[number]} Codec */
/** @typedef {InstanceType<typeof arrays[number]>} Texels */
/** @typedef {import("./native.js").Native} Native */

/**
 * @typedef {object} Grid Tightly packed texels, x fastest. Row 0 is the top of an image.
 * @property {Texels} texels
 * @property {number[]} extent one number for each dimension
 * @property {number} channels
 */

/**
 * @typedef {object} Info
 * @property {Codec} codec
 * @property {typeof scalars[number]} scalar
 * @property {number} channels
 * @property {typeof colorSpaces[number]} colorSpace
 * @property {number[]} extent of level 0, with one number for each dimension
 * @property {number} levels
 * @property {{lowest: number, highest: number, maxError: number, noData: number | undefined} | undefined} heights
 */

/** @param {Native} native @param {number} address @param {number} count @returns {number[]} */
const readInts = (native, address, count) => [...new Int32Array(native.memory.buffer, address, count)];

/** @param {Native} native @param {number} handle @returns {Info} */
function readInfo(native, handle) {
  const infoBytes = 88;  // sizeof(furl_info): 14 integers, and then 4 doubles
  native.data.setUint32(native.out, infoBytes, true);
  native.call("furl_blob_info", handle, native.out);
  const [, codec, , scalar, channels, dimensions, colorSpace, x, y, z, w, levels, , hasNoData] =
      readInts(native, native.out, 14);
  const [noData, lowest, highest, maxError] = new Float64Array(native.memory.buffer, native.out + 56, 4);
  return {
    codec: codecs[codec - 1],
    scalar: scalars[scalar],
    channels,
    colorSpace: colorSpaces[colorSpace - 1],
    extent: [x, y, z, w].slice(0, dimensions),
    levels,
    heights: codecs[codec - 1].startsWith("height") ?
        {lowest, highest, maxError, noData: hasNoData ? noData : undefined} :
        undefined,
  };
}

/** @param {Native} native @param {number} handle @returns {Uint32Array<ArrayBuffer>} */
function copyWords(native, handle) {
  const address = native.c.furl_blob_words(handle, native.out);
  return new Uint32Array(native.memory.buffer, address, native.word(native.out)).slice();
}

/** @param {number} scalar @param {number[]} extent @param {number} channels @returns {number} */
const bytesOf = (scalar, extent, channels) =>
    extent.reduce((a, b) => a * b, channels * arrays[scalar].BYTES_PER_ELEMENT);

/**
 * @param {Native} native
 * @param {number} address
 * @param {number} scalar
 * @param {number[]} extent
 * @param {number} channels
 * @returns {Grid}
 */
function copyGrid(native, address, scalar, extent, channels) {
  const buffer = native.memory.buffer.slice(address, address + bytesOf(scalar, extent, channels));
  return {texels: new arrays[scalar](buffer), extent, channels};
}

/** @type {FinalizationRegistry<() => void>} */
const forgotten = new FinalizationRegistry((free) => free());

/** Compressed texels that have passed their codec's checks. Get one from `FurlFile.read` or `openBlob`. */
export class FurlBlob {
  #native;
  #handle;

  /**
   * @internal
   * @param {Native} native
   * @param {number} handle a furl_blob, which this frees
   * @param {Map<string, string>} metadata
   */
  constructor(native, handle, metadata = new Map()) {
    this.#native = native;
    this.#handle = handle;
    forgotten.register(this, native.c.furl_blob_free.bind(null, handle), this);
    const codebook = native.c.furl_blob_public_codebook(handle);

    /** What the blob holds. */
    this.info = readInfo(native, handle);
    /** What a shader reads. Upload them as they are to a storage buffer, or through `wordRows` to a texture. */
    this.words = copyWords(native, handle);
    /** The words that a shader needs beside a codebook image that has a public codebook. */
    this.publicCodebook = codebook === 0 ? undefined : copyWords(native, codebook);
    /** What its file says of it, with the file's own metadata behind that. */
    this.metadata = metadata;
  }

  /** Frees the decoder's copy now, and not at some garbage collection. The fields stay, but the methods then throw. */
  close() {
    forgotten.unregister(this);
    this.#native.c.furl_blob_free(this.#handle);
    this.#handle = 0;
  }

  get #open() {
    if (this.#handle === 0) throw new FurlError("invalid-argument", "the blob has been closed");
    return this.#handle;
  }

  /**
   * Decodes a level on a worker, so the page stays responsive.
   * @param {number} level
   * @returns {Promise<Grid>}
   */
  async decode(level = 0) {
    void this.#open;
    return decodeOnWorker({module: this.#native.module, words: this.words, publicCodebook: this.publicCodebook, level});
  }

  /**
   * The same on this thread.
   * @param {number} level
   * @returns {Grid}
   */
  decodeSync(level = 0) {
    const {channels, levels} = this.info;
    if (!Number.isInteger(level) || level < 0 || level >= levels)
      throw new FurlError("invalid-argument", `there is no level ${level}: the last is ${levels - 1}`);
    const scalar = scalars.indexOf(this.info.scalar);
    const extent = this.info.extent.map((side) => Math.max(side >> level, 1));
    const size = bytesOf(scalar, extent, channels);
    return this.#native.withRoom(size, (address) => {
      this.#native.call("furl_blob_decode", this.#open, level, address, size, 1);
      return copyGrid(this.#native, address, scalar, extent, channels);
    });
  }

  /**
   * The channels of one texel, as the shader's `_fetch` gives them. Both arguments are clamped to what exists. A height
   * stream can only be decoded.
   * @param {number[]} at
   * @param {number} level
   * @returns {Texels}
   */
  fetch(at, level = 0) {
    const native = this.#native;
    const texel = native.out + 16;
    new Int32Array(native.memory.buffer, native.out, 4).set([0, 1, 2, 3].map((axis) => at[axis] ?? 0));
    native.call("furl_blob_fetch", this.#open, native.out, level, texel);
    return copyGrid(native, texel, scalars.indexOf(this.info.scalar), [1], this.info.channels).texels;
  }

  /**
   * The texture that a shader needs beside an adaptive blob: normalized or float, with a linear filter.
   * @returns {Grid}
   */
  atlas() {
    const native = this.#native;
    native.call("furl_blob_atlas", this.#open, native.out);
    const [address, scalar, channels, dimensions, ...extent] = readInts(native, native.out, 7);
    return copyGrid(native, address, scalar, extent.slice(0, dimensions), channels);
  }

  /**
   * This blob's specialised shader, as GLSL for WebGL2. It reads all others of its kind.
   * @returns {Promise<string>}
   */
  async glsl() {
    const native = this.#native;
    const text = native.withCopy(Uint32Array.of(this.#open), (list) => native.make("furl_shader_for", list, 1));
    const copy = native.text(text);
    native.c.furl_text_free(text);
    return withGlslFiles(copy);
  }

  /**
   * WGSL that reads every blob of this codec.
   * @param {import("./shaders.js").Binding} [binding]
   * @returns {Promise<string>}
   */
  wgsl(binding) {
    return generalWgsl(this.info.codec, binding);
  }
}

/**
 * Checks and copies the words of one blob. The start of a height stream is enough for its coarser levels.
 * @param {Uint32Array} words
 * @param {Uint32Array} [publicCodebook]
 * @returns {Promise<FurlBlob>}
 */
export async function openBlob(words, publicCodebook) {
  const native = await loadNative();
  /** @type {(from: Uint32Array, codebook: number) => number} */
  const open = (from, codebook) =>
      native.withCopy(from, (address) => native.make("furl_blob_open", address, from.byteLength >>> 2, codebook));
  const codebook = publicCodebook ? open(publicCodebook, 0) : 0;
  try {
    return new FurlBlob(native, open(words, codebook));
  } finally {
    native.c.furl_blob_free(codebook);
  }
}
