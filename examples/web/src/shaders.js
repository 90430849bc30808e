// What a renderer needs beside a blob's words.
import {FurlError} from "./error.js";

/**
 * @typedef {{group?: number, binding?: number}} Binding Where the storage buffer of words is bound; 0 and 0 by
 * default.
 */

// Each is loaded when it is first asked for. The names are spelled out for bundlers.
/** @type {Record<string, () => Promise<{default: string}>>} */
const glslFiles = {
  common: () => import("../dist/glsl/common.js"),
  rle: () => import("../dist/glsl/rle.js"),
  adaptive: () => import("../dist/glsl/adaptive.js"),
  vq: () => import("../dist/glsl/vq.js"),
  codebook: () => import("../dist/glsl/codebook.js"),
  lightfield: () => import("../dist/glsl/lightfield.js"),
  height: () => import("../dist/glsl/height.js"),
  height_resident: () => import("../dist/glsl/height_resident.js"),
};
/** @type {typeof glslFiles} */
const libraries = {
  "rle": () => import("../dist/wgsl/rle.js"),
  "adaptive": () => import("../dist/wgsl/adaptive.js"),
  "vq": () => import("../dist/wgsl/vq.js"),
  "codebook": () => import("../dist/wgsl/codebook.js"),
  "lightfield": () => import("../dist/wgsl/lightfield.js"),
  "height": () => import("../dist/wgsl/height.js"),
  "height-resident": () => import("../dist/wgsl/height.js"),
  "all": () => import("../dist/wgsl/all.js"),
};

/**
 * The module's GLSL only names its files.
 * @internal
 * @param {string} text
 * @returns {Promise<string>}
 */
export async function withGlslFiles(text) {
  // Every second piece is a name.
  const pieces =
      text.split(/#include <(\w+)>/).map(async (piece, i) => i % 2 === 0 ? piece : (await glslFiles[piece]()).default);
  return (await Promise.all(pieces)).join("");
}

/**
 * A library of WGSL functions that reads every blob of a codec. One shader can have only one such library, so for
 * several codecs ask for "all".
 * @param {import("./blob.js").Codec | "all"} codec
 * @param {Binding} where
 * @returns {Promise<string>}
 */
export async function generalWgsl(codec, {group = 0, binding = 0} = {}) {
  if (!Object.hasOwn(libraries, codec)) throw new FurlError("unsupported", `no shader reads ${codec}`);
  if (![group, binding].every((number) => Number.isInteger(number) && number >= 0))
    throw new FurlError("invalid-argument", "a group and a binding are whole numbers");
  return (await libraries[codec]()).default.replace("@group(0) @binding(0)", `@group(${group}) @binding(${binding})`);
}

/**
 * Words as the texels of an R32UI texture for WebGL2, which must have a nearest filter. Pass the device's
 * MAX_TEXTURE_SIZE: the GLSL tells the two lengths of row apart by itself.
 * @param {Uint32Array} words
 * @param {number} maxTextureSize
 * @returns {{data: Uint32Array<ArrayBuffer>, width: number, height: number}}
 */
export function wordRows(words, maxTextureSize = 2048) {
  const width = maxTextureSize >= 4096 ? 4096 : 2048;
  const height = Math.ceil(words.length / width);
  if (height > maxTextureSize)
    throw new FurlError("too-large", `${words.length} words do not fit a texture of ${maxTextureSize} texels a side`);
  const data = new Uint32Array(width * height);
  data.set(words);
  return {data, width, height};
}
