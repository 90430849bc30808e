// A server on this machine, and a headless Chromium that can reach nothing else.
import {execFileSync} from "node:child_process";
import {once} from "node:events";
import {createServer} from "node:http";
import {createRequire} from "node:module";
import {resolve} from "node:path";

import {serveFile} from "../../examples/web/server.js";

/** Serves a folder, and an empty page as /blank. `misbehave` may answer a request instead, and then returns true. */
export async function startServer(folder, misbehave = () => false) {
  const replies = [];
  const server = createServer((request, response) => {
    response.on(
        "close", () => replies.push({url: request.url, bytes: Number(response.getHeader("Content-Length") ?? 0)}));
    response.setHeader("Cache-Control", "max-age=600");
    if (request.url === "/blank") return response.setHeader("Content-Type", "text/html").end("<!doctype html>");
    if (!misbehave(request, response)) serveFile(resolve(folder), request, response);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const close = () => (server.close(), server.closeAllConnections());
  return {url: `http://127.0.0.1:${server.address().port}`, replies, close};
}

export function openBrowser() {
  const puppeteer = createRequire(new URL("../../examples/web/", import.meta.url))("puppeteer-core");
  return puppeteer.launch({
    executablePath: execFileSync("sh", ["-c", "command -v chromium"], {encoding: "utf8"}).trim(),
    protocolTimeout: 600000,
    defaultViewport: {width: 960, height: 600},
    args: [
      "--enable-unsafe-webgpu", "--use-angle=swiftshader", "--enable-unsafe-swiftshader", "--force-color-profile=srgb",
      "--disable-quic", "--disable-component-update", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
      ...(process.getuid?.() === 0 ? ["--no-sandbox"] : [])
    ],
  });
}

/** Opens one of the example pages, and waits until it has drawn or failed. */
export async function openPage(browser, url) {
  const page = await browser.newPage();
  const problems = [];
  page.on("pageerror", (error) => problems.push(error.message));
  page.on("console", (message) => message.type() === "error" && problems.push(message.text()));
  await page.goto(url);
  await page.waitForSelector("body[data-state]", {timeout: 300000});
  return {page, problems, status: await page.$eval("header", (header) => header.textContent)};
}
