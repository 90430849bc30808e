// Furl for the web: opens .furl files, decodes them, and gives their words and shaders to WebGL2 and WebGPU.
export {FurlBlob, openBlob} from "./blob.js";
export {FurlError} from "./error.js";
export {FurlFile, openFile} from "./file.js";
export {generalWgsl, wordRows} from "./shaders.js";
export {terrainSource} from "./terrain.js";

/** @typedef {import("./blob.js").Codec} Codec */
/** @typedef {import("./blob.js").Grid} Grid */
/** @typedef {import("./blob.js").Info} Info */
/** @typedef {import("./file.js").Tiling} Tiling */
