// The installed package, in Node. package.sh has made the files in the current folder.
import {FurlError, openBlob, openFile, wordRows} from "furl";
import assert from "node:assert/strict";
import {execFileSync} from "node:child_process";
import {readdirSync, readFileSync} from "node:fs";
import {test} from "node:test";
import {gzipSync} from "node:zlib";

import {startServer} from "./harness.js";
import {decodedHashes} from "./hashes.js";
import {readFirstBlob} from "./web/furl-file.js";

const terrain = readFileSync("terrain.furl");
const wantedTile = (await (await openFile(terrain)).readTile(0, 3, 2)).decodeSync();
const refused = (code, cause) => (error) =>
    error instanceof FurlError && error.code === code && cause.test(error.message);

/** A tile through a server that answers each range with `reply(first, last, response)`. */
async function tileThrough(reply) {
  const server = await startServer(".", (request, response) => {
    const [first, last] = request.headers.range.match(/\d+/g).map(Number);
    reply(first, Math.min(last, terrain.length - 1), response);
    return true;
  });
  try {
    return await (await (await openFile(`${server.url}/terrain.furl`)).readTile(0, 3, 2)).decode();
  } finally {
    server.close();
  }
}

const range = (first, last) => ({"Content-Range": `bytes ${first}-${last}/${terrain.length}`});

test("every frozen file decodes to its hashes", async () => {
  const names = readdirSync("frozen").filter((name) => name.endsWith(".furl"));
  assert.ok(names.length >= 6);
  for (const name of names) {
    const file = await openFile(new Blob([readFileSync(`frozen/${name}`)]));
    assert.equal(await decodedHashes(file), readFileSync(`frozen/${name.replace(".furl", ".txt")}`, "utf8"));
  }
});

test("the decoder and all its scripts take at most 86 KB gzipped", () => {
  const files = readdirSync("node_modules/furl/dist").filter((name) => /\.(js|wasm)$/.test(name));
  const bytes =
      files.reduce((sum, name) => sum + gzipSync(readFileSync(`node_modules/furl/dist/${name}`), {level: 9}).length, 0);
  console.log(`${bytes} bytes in ${files.length} files`);
  assert.ok(files.includes("furl.wasm") && bytes <= 86000);
});

test("a blob gives its texels, its words and the tool's shader", async () => {
  const blob = await (await openFile(readFileSync("map.furl"))).read("map");
  const expected = readFileSync("map.raw");
  assert.deepEqual(blob.info, {
    codec: "rle",
    scalar: "uint8",
    channels: 3,
    colorSpace: "srgb",
    extent: [1536, 1024],
    levels: 11,
    heights: undefined
  });
  assert.deepEqual([...blob.fetch([700, 2000])], [...expected.subarray(3 * (1023 * 1536 + 700)).subarray(0, 3)]);
  assert.ok(expected.equals((await openBlob(blob.words)).decodeSync().texels));
  assert.equal(await blob.glsl(), execFileSync("furl", ["shader", "--for", "map.furl"], {encoding: "utf8"}));
  assert.match(await blob.wgsl({group: 1, binding: 4}), /@group\(1\) @binding\(4\)\s+var<storage> furl_words/);
  assert.deepEqual(wordRows(blob.words).data.subarray(0, blob.words.length), blob.words);

  const adaptive = await (await openFile(readFileSync("frozen/version-1.furl"))).read("adaptive-mips");
  assert.deepEqual(adaptive.atlas().extent, [...adaptive.words.subarray(10, 13)]);
  assert.throws(() => blob.atlas(), refused("unsupported", /no atlas/));
  await assert.rejects(blob.decode(11), refused("invalid-argument", /no level 11/));
  blob.close();
  assert.throws(() => blob.fetch([0, 0]), refused("invalid-argument", /closed/));
});

test("decoding leaves this thread free", async () => {
  const blob = await (await openFile(terrain)).readTile(0, 3, 2);
  blob.decodeSync = () => assert.fail("it decoded on this thread");
  let ticked = false;
  setImmediate(() => (ticked = true));
  for (const grid of await Promise.all(Array.from({length: 9}, () => blob.decode())))
    assert.deepEqual(grid, wantedTile);
  assert.ok(ticked);
});

test("a tile takes one request for its own bytes, and a public codebook is read once", async () => {
  const server = await startServer(".");
  try {
    const file = await openFile(`${server.url}/terrain.furl`);
    assert.deepEqual(file.tiling, {width: 1025, height: 1025, side: 256, sharedEdges: true, overviews: 3});
    const blob = await file.readTile(0, 3, 2);
    assert.deepEqual(await blob.decode(), wantedTile);
    assert.deepEqual(server.replies.map(({bytes}) => bytes), [4096, blob.words.byteLength]);
    await assert.rejects(file.readTile(0, 4, 0), refused("invalid-argument", /no blob tiles\/0\/4\/0/));
    await assert.rejects(file.readTile(0, 0, 0, {signal: AbortSignal.abort()}), {name: "AbortError"});
    await assert.rejects(openFile(`${server.url}/absent.furl`), refused("io", /answered 404/));

    const aerial = await openFile(`${server.url}/aerial.furl`);
    const first = await aerial.readTile(0, 2, 2);
    await first.decode();
    const before = server.replies.length;
    const again = await aerial.readTile(0, 2, 2);
    assert.deepEqual(await again.decode(), first.decodeSync());
    assert.ok(again.publicCodebook.length > 0 && server.replies.length === before + 1);
  } finally {
    server.close();
  }
});

test("servers that ignore, shorten or widen ranges, or hide their header, give the right tile", async () => {
  let requests = 0;
  assert.deepEqual(await tileThrough((first, last, response) => (++requests, response.end(terrain))), wantedTile);
  assert.equal(requests, 1);
  for (const change
           of [(first, last) => [first, Math.min(last, first + 999)], (first, last) => [first & ~1023, last]]) {
    assert.deepEqual(
        await tileThrough((first, last, response) => {
          const [from, to] = change(first, last);
          response.writeHead(206, range(from, to)).end(terrain.subarray(from, to + 1));
        }),
        wantedTile);
  }
  assert.deepEqual(
      await tileThrough((first, last, response) => response.writeHead(206).end(terrain.subarray(first, last + 1))),
      wantedTile);
});

test("replies that are short, empty, broken off or from elsewhere are errors", async () => {
  await assert.rejects(
      tileThrough(
          (first, last, response) => response.writeHead(206, range(first, last)).end(terrain.subarray(first, last))),
      refused("io", /asked for 4096 bytes from 0, the server sent 4095/));
  await assert.rejects(
      tileThrough((first, last, response) => response.writeHead(206).end()), refused("truncated", /has no byte 0/));
  await assert.rejects(
      tileThrough((first, last, response) => {
        response.writeHead(206, {...range(first, last), "Content-Length": last + 1 - first});
        response.write(terrain.subarray(first, last - 9), () => response.destroy());
      }),
      refused("io", /cannot read/));
  await assert.rejects(
      tileThrough(
          (first, last, response) =>
              response.writeHead(206, range(first, last)).end(terrain.subarray(0, last + 1 - first))),
      refused("corrupt", /checksum/));
});

test("with no argument, read skips public codebooks", async () => {
  const bytes = Uint8Array.from(readFileSync("aerial.furl"));
  const file = await openFile(bytes);
  assert.match(file.names[0], /^public\//);
  const image = await file.read();
  assert.equal(image.info.codec, "codebook");
  assert.deepEqual((await file.read(0)).words, image.publicCodebook);
  const frozen = Uint8Array.from(readFileSync("frozen/tiles-1-codebook.furl"));
  const earlier = await openFile(frozen);
  assert.match(earlier.names[0], /^public\//);
  assert.deepEqual((await readFirstBlob(frozen.buffer)).words, (await earlier.read()).words);
  assert.equal((await (await openFile(readFileSync("book.furl"))).read()).info.codec, "public-codebook");
});

test("damaged files are errors, and leave the decoder working", async () => {
  const last = async (bytes) => {
    const file = await openFile(bytes);
    return file.read(file.names.length - 1);
  };
  const flipped = (at) => terrain.map((byte, i) => i === at ? byte ^ 1 : byte);
  await assert.rejects(last(flipped(40)), refused("corrupt", /directory does not match/));
  await assert.rejects(last(flipped(terrain.length - 9)), refused("corrupt", /blob does not match/));
  await assert.rejects(last(terrain.subarray(0, terrain.length - 1)), refused("truncated", /needs at least/));
  await assert.rejects(last(new Uint8Array()), refused("truncated", /empty/));
  await assert.rejects(last(readFileSync("map.png")), refused("corrupt", /not a .furl file/));

  // Words that pass no checksum: whatever one of them says, the result is texels or an error.
  const frozen = await openFile(readFileSync("frozen/version-1.furl"));
  for (const name of ["rle-colors", "vq-mips", "adaptive-mips", "codebook-3", "height-resident-int16"]) {
    const {words} = await frozen.read(name);
    for (let at = 0; at < 40; ++at) {
      for (const value of [0, 0xffffffff, 0x40000001, 0x00ffffff]) {
        await openBlob(words.map((word, i) => i === at ? value : word))
            .then((blob) => (blob.decodeSync(), blob.close()))
            .catch(
                (error) =>
                    assert.ok(error instanceof FurlError && error.code !== "system", `${name}, word ${at}: ${error}`));
      }
    }
  }
  assert.deepEqual((await (await openFile(terrain)).readTile(0, 3, 2)).decodeSync(), wantedTile);
});
