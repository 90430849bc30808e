// node server.js [PORT]: serves this folder to this machine alone, with the range requests that tiles are read by.
import {createReadStream} from "node:fs";
import {stat} from "node:fs/promises";
import {createServer} from "node:http";
import {extname, join, sep} from "node:path";
import {pipeline} from "node:stream/promises";
import {fileURLToPath} from "node:url";

/** @type {Record<string, string>} */
const types = {
  ".html": "text/html; charset=utf-8",
  ".js": "text/javascript",
  ".mjs": "text/javascript",
  ".css": "text/css",
  ".wasm": "application/wasm",
};

/**
 * Answers a request with a file from the folder `root`.
 * @param {string} root
 * @param {import("node:http").IncomingMessage} request
 * @param {import("node:http").ServerResponse} response
 */
export async function serveFile(root, request, response) {
  try {
    const name = decodeURIComponent(new URL(request.url ?? "/", "http://localhost").pathname);
    const path = join(root, name, name.endsWith("/") ? "index.html" : "");
    const file = path.startsWith(join(root, sep)) ? await stat(path) : undefined;
    if (!file?.isFile()) throw new Error("there is no such file");

    const range = /^bytes=(\d+)-(\d*)$/.exec(request.headers.range ?? "");
    const start = Number(range?.[1] ?? 0), end = Math.min(Number(range?.[2] || Infinity), file.size - 1);
    if (start > end) return void response.writeHead(range ? 416 : 200).end();
    response.writeHead(range ? 206 : 200, {
      "Content-Type": types[extname(path)] ?? "application/octet-stream",
      "Content-Length": end + 1 - start,
      ...(range && {"Content-Range": `bytes ${start}-${end}/${file.size}`}),
    });
    await pipeline(createReadStream(path, {start, end}), response);
  } catch {
    if (!response.headersSent) response.writeHead(404).end();
  }
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  const server =
      createServer((request, response) => serveFile(fileURLToPath(new URL(".", import.meta.url)), request, response));
  server.on("error", (error) => {
    console.error(`server.js: ${error.message}: give another port`);
    process.exit(1);
  });
  server.listen(Number(process.argv[2] ?? 8080), "127.0.0.1", () => {
    const {port} = /** @type {import("node:net").AddressInfo} */ (server.address());
    for (const page of ["three", "terrain"]) console.log(`http://127.0.0.1:${port}/pages/${page}.html`);
  });
}
