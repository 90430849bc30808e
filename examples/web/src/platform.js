// The little that differs between Node and a browser.
import {FurlError} from "./error.js";

export const inNode =
    typeof process === "object" && typeof process.versions?.node === "string" && typeof Worker === "undefined";

/**
 * Hidden from bundlers for the browser, which would try to resolve it.
 * @param {string} name
 * @returns {Promise<any>}
 */
export async function importFromNode(name) {
  return process.getBuiltinModule?.(name) ?? new Function("name", "return import(name)")(`node:${name}`);
}

/**
 * One of the package's own files.
 * @param {URL} url
 * @returns {Promise<BufferSource>}
 */
export async function readOwnFile(url) {
  if (inNode && url.protocol === "file:") return (await importFromNode("fs/promises")).readFile(url);
  const response = await fetch(url);
  if (!response.ok) throw new FurlError("io", `cannot load ${url}: the server answered ${response.status}`);
  return response.arrayBuffer();
}
