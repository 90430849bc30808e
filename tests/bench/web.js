// node web.js NAME...: the tables of web.sh, from the files that it has made in the current folder.
import {execFileSync} from "node:child_process";
import {readdirSync, readFileSync} from "node:fs";
import {gzipSync} from "node:zlib";

import {openFile} from "../../examples/web/dist/index.js";
import {openBrowser, openPage, startServer} from "../web/harness.js";

const names = process.argv.slice(2);
const rounds = 15;
const median = (values) => values.sort((a, b) => a - b)[values.length >> 1];
const row = (...cells) => console.log(`| ${cells.join(" | ")} |`);
function heading(title, ...columns) {
  console.log(`\n### ${title}\n`);
  row(...columns);
  row(...columns.map(() => "---"));
}

/** In million samples a second. It runs in Node and in the page. */
function decodingSpeeds(blob, count) {
  return Array.from({length: count}, () => {
    const start = performance.now();
    return blob.decodeSync().texels.length / (performance.now() - start) / 1000;
  });
}

heading("Size", "files", "bytes, gzipped");
for (const [what, pattern] of [["furl.wasm", /\.wasm$/], ["all scripts", /\.js$/]]) {
  const files = readdirSync("web/dist").filter((name) => pattern.test(name));
  row(what, files.reduce((sum, name) => sum + gzipSync(readFileSync(`web/dist/${name}`), {level: 9}).length, 0));
}

const server = await startServer(".");
const browser = await openBrowser();
try {
  const page = await browser.newPage();
  await page.goto(`${server.url}/blank`);
  heading("Decoding a height stream on one thread", "Msample/s", "the native tool", "Node", "Chromium");
  for (const name of names) {
    const path = `${name}-whole.furl`;
    const native = Array.from({length: rounds}, () => {
      const said = execFileSync("furl", ["decode", path, "--threads", "1", "-o", "heights.raw"], {encoding: "utf8"});
      return Number(/([\d.]+) Mtexel/.exec(said)[1]);
    });
    const inNode = decodingSpeeds(await (await openFile(readFileSync(path))).read(), rounds);
    const inPage = await page.evaluate(`import("/web/dist/index.js").then(
        async (furl) => (${decodingSpeeds})(await (await furl.openFile("/${path}")).read(), ${rounds}))`);
    row(name, ...[native, inNode, inPage].map((speeds) => median(speeds).toFixed(0)));
  }

  heading("Bytes that MapLibre fetches for one view", "grid and bound", "tiles", "Furl", "Terrarium PNG", "ratio");
  for (const name of names) {
    const fetched = [];
    for (const [query, prefix] of [
             ["", `/${name}.furl`], [`&tiles=${server.url}/${name}/{z}/{x}/{y}.png`, `/${name}/`]]) {
      server.replies.length = 0;
      const view = await openPage(browser, `${server.url}/web/pages/terrain.html?file=/${name}.furl${query}`);
      if (view.problems.length > 0) throw new Error(view.problems[0]);
      fetched.push(server.replies.filter(({url}) => url.startsWith(prefix)));
      await view.page.close();
    }
    // A PNG that both of the map's sources ask for at once counts only once.
    fetched[1] = [...new Map(fetched[1].map((reply) => [reply.url, reply])).values()];
    const [ours, theirs] = fetched.map((replies) => replies.reduce((sum, {bytes}) => sum + bytes, 0));
    row(name, fetched[1].length, ours, theirs, (ours / theirs).toFixed(2));
  }
} finally {
  await browser.close();
  server.close();
}
