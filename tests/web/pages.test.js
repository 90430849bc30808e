// The installed package and the two pages, in Chromium. package.sh has made the files in the current folder.
import assert from "node:assert/strict";
import {readdirSync, readFileSync, writeFileSync} from "node:fs";
import {after, test} from "node:test";

import {openBrowser, openPage, startServer} from "./harness.js";

const server = await startServer(".");
const browser = await openBrowser();
after(() => browser.close().finally(server.close));

const blank = await browser.newPage();
await blank.goto(`${server.url}/blank`);
await blank.addScriptTag(
    {type: "importmap", content: JSON.stringify({imports: {furl: "/node_modules/furl/dist/index.js"}})});

/** The RGBA bytes of the page's picture. */
async function screenshot(page, name) {
  const png = await (await page.$("canvas")).screenshot({encoding: "base64"});
  if (process.env.FURL_SCREENSHOTS) writeFileSync(`${process.env.FURL_SCREENSHOTS}/${name}.png`, png, "base64");
  return Buffer.from(await page.evaluate(async (text) => {
    const image = await createImageBitmap(await (await fetch(`data:image/png;base64,${text}`)).blob());
    const context = new OffscreenCanvas(image.width, image.height).getContext("2d");
    context.drawImage(image, 0, 0);
    return btoa(
        Array.from(context.getImageData(0, 0, image.width, image.height).data, (byte) => String.fromCharCode(byte))
            .join(""));
  }, png), "base64");
}

const differing = (a, b, tolerance) =>
    a.reduce((count, byte, i) => count + Number(Math.abs(byte - b[i]) > tolerance), 0);
const colors = (pixels) => new Set(new Uint32Array(Uint8Array.from(pixels).buffer)).size;

test("every frozen file decodes to its hashes", async () => {
  for (const name of readdirSync("frozen").filter((name) => name.endsWith(".furl"))) {
    const hashes = await blank.evaluate(
        async (url) => (await import("/hashes.js")).decodedHashes(await (await import("furl")).openFile(url)),
        `/frozen/${name}`);
    assert.equal(hashes, readFileSync(`frozen/${name.replace(".furl", ".txt")}`, "utf8"));
  }
  assert.ok(blank.workers().length > 0);
});

test("the docs' snippets read a tile, and give a shader that WebGPU runs", async () => {
  const heights = new Float32Array(Uint8Array.from(readFileSync("overview-0.raw")).buffer);
  writeFileSync("first.js", `${readFileSync("web-1.js")}\nexport default texels[0];`);
  assert.equal(
      await blank.evaluate(async () => (await import("/first.js")).default), heights[2 * 256 * 1025 + 3 * 256]);

  const yourWgsl = `${readFileSync("other-apis-1.wgsl")}
    @group(0) @binding(0) var<storage, read_write> result: vec4f;
    @compute @workgroup_size(1) fn main() { result = map_color(vec2f(700.5 / 1536, 300.5 / 1024)); }`;
  writeFileSync("second.js", `
    const device = await (await navigator.gpu.requestAdapter()).requestDevice();
    const yourWgsl = ${JSON.stringify(yourWgsl)};
    ${readFileSync("web-2.js")}
    const result = device.createBuffer({size: 16, usage: GPUBufferUsage.STORAGE | GPUBufferUsage.COPY_SRC});
    const readable = device.createBuffer({size: 16, usage: GPUBufferUsage.MAP_READ | GPUBufferUsage.COPY_DST});
    const pipeline = await device.createComputePipelineAsync({layout: "auto", compute: {module}});
    const encoder = device.createCommandEncoder(), pass = encoder.beginComputePass();
    pass.setPipeline(pipeline);
    [result, words].forEach((buffer, group) => pass.setBindGroup(group,
        device.createBindGroup({layout: pipeline.getBindGroupLayout(group), entries: [{binding: 0, resource: {buffer}}]})));
    pass.dispatchWorkgroups(1);
    pass.end();
    encoder.copyBufferToBuffer(result, 0, readable, 0, 16);
    device.queue.submit([encoder.finish()]);
    await readable.mapAsync(GPUMapMode.READ);
    export default Array.from(new Float32Array(readable.getMappedRange(), 0, 3), (channel) => Math.round(255 * channel));`);
  assert.deepEqual(
      await blank.evaluate(async () => (await import("/second.js")).default),
      [...readFileSync("map.raw").subarray(3 * (300 * 1536 + 700)).subarray(0, 3)]);
});

test("every library of WGSL compiles alone", async () => {
  const messages = await blank.evaluate(async () => {
    const device = await (await navigator.gpu.requestAdapter()).requestDevice();
    const said = [];
    for (const codec of ["rle", "adaptive", "vq", "codebook", "lightfield", "height", "height-resident", "all"]) {
      const code = await (await import("furl")).generalWgsl(codec);
      said.push(...(await device.createShaderModule({code}).getCompilationInfo())
                    .messages.map(({message}) => `${codec}: ${message}`));
    }
    return said;
  });
  assert.deepEqual(messages, []);
});

test("three.js draws the map's own texels, and lights them on a folded sheet", async () => {
  const flat = await openPage(browser, `${server.url}/web/pages/three.html?flat&file=/map.furl`);
  assert.match(flat.status, /^map: 1536 x 1024/);
  await flat.page.setViewport({width: 1600, height: 1100});
  const shown = (await screenshot(flat.page, "three-flat")).filter((_, i) => i % 4 < 3);
  assert.equal(shown.length, 1536 * 1024 * 3);
  assert.equal(differing(shown, readFileSync("map.raw"), 1), 0);

  const folded = await openPage(browser, `${server.url}/web/pages/three.html?file=/map.furl`);
  const before = await screenshot(folded.page, "three");
  assert.ok(colors(before) > 1000);
  await folded.page.mouse.move(400, 300);
  await folded.page.mouse.down();
  await folded.page.mouse.move(460, 320);
  assert.ok(differing(before, await screenshot(folded.page, "three-turned"), 8) > before.length / 20);
  assert.deepEqual([...flat.problems, ...folded.problems], []);
  await Promise.all([flat.page.close(), folded.page.close()]);
});

test("MapLibre draws the same terrain from the file as from Terrarium tiles of its heights", async () => {
  const pictures = [];
  for (const [name, query] of [["terrain", ""], ["terrain-png", `&tiles=${server.url}/terrarium/{z}/{x}/{y}.png`]]) {
    const {page, problems, status} =
        await openPage(browser, `${server.url}/web/pages/terrain.html?file=/terrain.furl${query}`);
    assert.match(status, /1025 x 1025 heights in 21 tiles/);
    pictures.push(await screenshot(page, name));
    assert.deepEqual(problems, []);
    await page.close();
  }
  assert.ok(server.replies.some(({url}) => url.startsWith("/terrarium/")) && colors(pictures[0]) > 5000);
  // Which far tiles MapLibre refines depends on the order in which they arrive, so the pictures may differ in a few
  // hundred pixels. Mostly they are equal.
  const mostPixels = 1000, differingBytes = differing(...pictures, 2);
  assert.ok(differingBytes <= 3 * mostPixels, `${differingBytes} bytes differ`);
  const meanDifference =
      pictures[0].reduce((sum, byte, i) => sum + Math.abs(byte - pictures[1][i]), 0) / pictures[0].length;
  console.log(`the pictures differ by ${meanDifference} in the mean`);
  assert.ok(meanDifference < 1);
});

test("every tile that MapLibre is given equals its Terrarium PNG", async () => {
  const equalTiles = await blank.evaluate(async () => {
    const {openFile, terrainSource} = await import("furl");
    const {load} = terrainSource(await openFile("/terrain.furl"), {root: {z: 11, x: 1067, y: 727}});
    const bytesOf = (image) => {
      const context = new OffscreenCanvas(image.width, image.height).getContext("2d");
      context.drawImage(image, 0, 0);
      return context.getImageData(0, 0, image.width, image.height).data;
    };
    let equal = 0;
    for (const across of [1, 2, 4]) {
      for (let i = 0; i < across * across; ++i) {
        const tile = `${11 + Math.log2(across)}/${1067 * across + i % across}/${727 * across + Math.floor(i / across)}`;
        const ours = bytesOf((await load({url: `furl://${tile}`})).data);
        const theirs = bytesOf(await createImageBitmap(await (await fetch(`/terrarium/${tile}.png`)).blob()));
        equal += Number(theirs.every((byte, at) => byte === ours[at]));
      }
    }
    return equal;
  });
  assert.equal(equalTiles, 21);
});

test("names from a file stay text, and a damaged file is reported", async () => {
  const whole = readFileSync("terrain.furl");
  writeFileSync("damaged.furl", whole.map((byte, i) => i > 4096 && i % 1000 === 0 ? byte ^ 1 : byte));
  writeFileSync("cut.furl", readFileSync("map.furl").subarray(0, 9000));
  for (const [address, wanted] of [
           ["three.html?file=/named.furl", /^<img src=x onerror=alert\(1\)>: 64 x 64/],
           ["three.html?file=/cut.furl", /^Cannot show it: the file is truncated/],
           ["three.html?file=/terrain.furl", /takes an rle image/],
           ["terrain.html?file=/map.furl", /terrain needs a file/],
           ["terrain.html?file=/damaged.furl", /does not match its checksum/]]) {
    const {page, status} = await openPage(browser, `${server.url}/web/pages/${address}`);
    assert.match(status, wanted);
    assert.equal(await page.$("header *"), null);
    await page.close();
  }
});
