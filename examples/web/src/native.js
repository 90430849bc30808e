// The WebAssembly module, which is furl/c_api.h without its encoders, and the copying of values to and from it.
import {errorCodes, FurlError} from "./error.js";
import {readOwnFile} from "./platform.js";

const errorBytes = 512;   // sizeof(furl_error)
const notSupported = 52;  // WASI's ENOSYS

export class Native {
  /** @param {WebAssembly.Module} module @returns {Promise<Native>} */
  static async instantiate(module) {
    /** @type {Record<string, WebAssembly.ModuleImports>} */
    const imports = {};
    // Its C library asks for a few system calls, and the decoders need none of them.
    for (const {module: from, name} of WebAssembly.Module.imports(module))
      (imports[from] ??= {})[name] = () => notSupported;
    imports.furl.read =
        (/** @type {number} */ _user, /** @type {bigint} */ offset, /** @type {number} */ to,
         /** @type {number} */ size) => {
          const bytes = native.readFile(Number(offset), size >>> 0);
          if (bytes) native.bytes.set(bytes, to);
          return bytes ? 0 : 1;
        };
    const native = new Native(module, await WebAssembly.instantiate(module, imports));
    return native;
  }

  /** @param {WebAssembly.Module} module @param {WebAssembly.Instance} instance */
  constructor(module, instance) {
    this.module = module;
    this.memory = /** @type {WebAssembly.Memory} */ (instance.exports.memory);
    /** The C functions, with numbers for pointers. */
    this.c = /** @type {Record<string, (...values: (number | bigint)[]) => number>} */ (instance.exports);
    /** Serves the file of the call that is running. @type {(offset: number, size: number) => Uint8Array | undefined} */
    this.readFile = () => undefined;
    this.c._initialize();
    this.error = this.c.malloc(errorBytes);
    /** Room for the results of one call. */
    this.out = this.c.malloc(256);
  }

  // Any call may grow the memory, which detaches every older view of it.
  get bytes() {
    return new Uint8Array(this.memory.buffer);
  }
  get data() {
    return new DataView(this.memory.buffer);
  }

  /** @param {number} address @returns {number} */
  word(address) {
    return this.data.getUint32(address, true);
  }

  /** @param {number} address @returns {string} */
  text(address) {
    const bytes = this.bytes;
    return new TextDecoder("utf-8", {ignoreBOM: true}).decode(bytes.subarray(address, bytes.indexOf(0, address)));
  }

  /**
   * Calls a function whose last argument is a furl_error, and throws that if it fails.
   * @param {string} name
   * @param {(number | bigint)[]} values
   */
  call(name, ...values) {
    const stack = this.c.emscripten_stack_get_current();
    let status;
    try {
      status = this.c[name](...values, this.error);
    } catch (cause) {
      // Without C++ exceptions, an allocation that fails ends in a trap.
      this.c._emscripten_stack_restore(stack);
      throw new FurlError("system", "the decoder stopped, most likely for lack of memory", {cause});
    }
    if (status !== 0) throw new FurlError(errorCodes[status - 1], this.text(this.error + 4));
  }

  /**
   * The same where the argument before that takes a new handle.
   * @param {string} name
   * @param {(number | bigint)[]} values
   */
  make(name, ...values) {
    this.call(name, ...values, this.out);
    return this.word(this.out);
  }

  /** @template T @param {number} size @param {(address: number) => T} use @returns {T} */
  withRoom(size, use) {
    const address = size < 2 ** 31 ? this.c.malloc(Math.max(size, 1)) : 0;
    if (address === 0) throw new FurlError("too-large", `there is no room for ${size} bytes in WebAssembly's memory`);
    try {
      return use(address);
    } finally {
      this.c.free(address);
    }
  }

  /** @template T @param {ArrayBufferView} view @param {(address: number) => T} use @returns {T} */
  withCopy(view, use) {
    return this.withRoom(view.byteLength, (address) => {
      this.bytes.set(new Uint8Array(view.buffer, view.byteOffset, view.byteLength), address);
      return use(address);
    });
  }
}

/** @type {Promise<Native> | undefined} */
let loaded;

/**
 * This thread's one instance. A worker is given the module.
 * @param {WebAssembly.Module} [module]
 * @returns {Promise<Native>}
 */
export function loadNative(module) {
  const load = async () => Native.instantiate(
      module ?? await WebAssembly.compile(await readOwnFile(new URL("../dist/furl.wasm", import.meta.url))));
  return (loaded ??= load().catch((error) => {
    loaded = undefined;  // the network may be back for the next call
    throw error;
  }));
}
