// Compares every codec with the CPU in WebGL2. For each NAME in ?cases=, run.sh has left NAME.furl, the CPU's texels in
// NAME.raw, and the two texts. All are 8-bit. A shader that the browser takes for ever to compile runs into the
// timeout.
import {readBlob} from "./examples/web/furl-file.js";

const gl = document.createElement("canvas").getContext("webgl2");
const say = (line) => document.getElementById("status").append(`${line}\n`);
const bytesOf = async (url) => (await fetch(url)).arrayBuffer();

function bindTexture(unit, target, filter) {
  const texture = gl.createTexture();
  gl.activeTexture(gl.TEXTURE0 + unit);
  gl.bindTexture(target, texture);
  for (const name of [gl.TEXTURE_MIN_FILTER, gl.TEXTURE_MAG_FILTER]) gl.texParameteri(target, name, filter);
  return texture;
}

function bindWords(unit, words) {
  const rows = Math.ceil(words.length / 2048);
  const padded = new Uint32Array(rows * 2048);
  padded.set(words);
  bindTexture(unit, gl.TEXTURE_2D, gl.NEAREST);
  gl.texImage2D(gl.TEXTURE_2D, 0, gl.R32UI, 2048, rows, 0, gl.RED_INTEGER, gl.UNSIGNED_INT, padded);
}

function bindAtlas(unit, {words, channels, dimensions}) {
  const [format, layout] = channels === 1 ? [gl.R8, gl.RED] : [gl.RGB8, gl.RGB];
  const texels = new Uint8Array(words.buffer, 4 * words[9]);
  gl.pixelStorei(gl.UNPACK_ALIGNMENT, 1);
  bindTexture(unit, dimensions === 2 ? gl.TEXTURE_2D : gl.TEXTURE_3D, gl.LINEAR);
  if (dimensions === 2)
    gl.texImage2D(gl.TEXTURE_2D, 0, format, words[10], words[11], 0, layout, gl.UNSIGNED_BYTE, texels);
  else
    gl.texImage3D(gl.TEXTURE_3D, 0, format, words[10], words[11], words[12], 0, layout, gl.UNSIGNED_BYTE, texels);
}

/** The rows of all slices lie one below the other. `call` gives a vec4 in 255ths from `at`, or from `uv` beside it. */
function draw(blob, text, call) {
  const [width, rows, slices, views] = blob.extent;
  const second = blob.codec !== "adaptive" ? "usampler2D" : (blob.dimensions === 2 ? "sampler2D" : "sampler3D");
  // In a loop, as a ray marcher would call it.
  const fragment = `${text}
    precision highp float;
    precision highp int;
    uniform highp usampler2D words;
    uniform highp ${second} second;
    uniform int steps;
    out vec4 color;
    void main() {
      ivec2 p = ivec2(gl_FragCoord.xy);
      color = vec4(0.0);
      for (int i = 0; i <= steps; ++i) {
        ivec4 at = ivec4(p.x + i, p.y % ${rows}, p.y / ${rows} % ${slices}, p.y / ${rows * slices});
        vec4 uv = (vec4(at) + vec4(0.75, 0.875, 0.5, 0.5)) / vec4(${blob.extent});
        color += vec4(${call}) / 255.0;
      }
    }`;
  const vertex = "void main() { gl_Position = vec4(gl_VertexID == 1 ? 3 : -1, gl_VertexID == 2 ? 3 : -1, 0, 1); }";
  const program = gl.createProgram();
  for (const [stage, source] of [[gl.VERTEX_SHADER, vertex], [gl.FRAGMENT_SHADER, fragment]]) {
    const shader = gl.createShader(stage);
    gl.shaderSource(shader, `#version 300 es\n${source}`);
    gl.compileShader(shader);
    gl.attachShader(program, shader);
    if (!gl.getShaderParameter(shader, gl.COMPILE_STATUS)) throw new Error(gl.getShaderInfoLog(shader));
  }
  gl.linkProgram(program);
  gl.useProgram(program);
  gl.uniform1i(gl.getUniformLocation(program, "second"), 1);

  const height = rows * slices * views;
  const target = bindTexture(2, gl.TEXTURE_2D, gl.NEAREST);
  gl.texStorage2D(gl.TEXTURE_2D, 1, gl.RGBA8, width, height);
  gl.bindFramebuffer(gl.FRAMEBUFFER, gl.createFramebuffer());
  gl.framebufferTexture2D(gl.FRAMEBUFFER, gl.COLOR_ATTACHMENT0, gl.TEXTURE_2D, target, 0);
  gl.viewport(0, 0, width, height);
  gl.drawArrays(gl.TRIANGLES, 0, 3);
  const pixels = new Uint8Array(4 * width * height);
  gl.readPixels(0, 0, width, height, gl.RGBA, gl.UNSIGNED_BYTE, pixels);
  if (gl.getError() !== gl.NO_ERROR) throw new Error("WebGL reported an error");
  return pixels;
}

/** The largest difference from the CPU's texels, blended with those after them by these weights in x and y. */
function worstDifference({extent: [width, rows], channels}, pixels, texels, [right, down]) {
  let worst = 0;
  for (let i = 0; i < pixels.length / 4; ++i) {
    const dx = i % width < width - 1 ? 1 : 0;
    const dy = Math.floor(i / width) % rows < rows - 1 ? width : 0;
    for (let c = 0; c < channels; ++c) {
      const across = (at) => (1 - right) * texels[at * channels + c] + right * texels[(at + dx) * channels + c];
      worst = Math.max(worst, Math.abs(pixels[4 * i + c] - ((1 - down) * across(i) + down * across(i + dy))));
    }
  }
  return worst;
}

/** Each is a call, the weights that it should come to, and how far it may be off, with the target's rounding. */
function checksOf({codec, dimensions}) {
  const axes = "xyzw".slice(0, dimensions);
  const opened = codec === "codebook" ? "furl_codebook_open(words, 0u, 0u)" : `furl_${codec}_open(words, 0u)`;
  const first = `(words, ${codec === "adaptive" || codec === "codebook" ? "second, " : ""}${opened}`;
  const filtered = codec === "lightfield" ? `furl_lightfield_linear${first}, uv)` :
                                            `furl_${codec}_texture_lod${first}, uv.${axes}, float(i))`;
  const checks = [
    [`furl_${codec}_fetch${first}, at.${axes}, 0)`, [0, 0], 0],
    [
      codec === "height_resident" ? `${filtered}.height` : `255.0 * ${filtered}`, [0.25, 0.375],
      codec === "adaptive" ? 2.5 : 1
    ],
  ];
  if (["rle", "vq", "codebook"].includes(codec)) {
    const none = `0.0 * uv.${axes}`;
    checks.push([
      `255.0 * furl_${codec}_stochastic${first}, uv.${axes}, ${none}, ${none}, vec4(0.8, 0.5, 0.5, 0.5))`, [1, 0], 0
    ]);
  }
  if (codec === "rle" && dimensions === 2)
    checks.push(
        [`255.0 * furl_rle_pseudo_linear${first}, (vec2(at) + 0.5) / vec2(${opened}.grid.extent), 0)`, [0, 0], 0]);
  return checks;
}

async function compare(name) {
  const file = await bytesOf(`${name}.furl`);
  const {words} = await readBlob(file, 0);
  const codec =
      {1: "rle", 3: "height_resident", 4: "adaptive", 5: "vq", 6: "codebook", 8: "lightfield"}[words[1] & 255];
  const blob =
      {words, codec, channels: (words[3] >> 4) & 15, dimensions: (words[3] >> 12) & 15, extent: [...words.slice(4, 8)]};
  const texels = new Uint8Array(await bytesOf(`${name}.raw`));
  bindWords(0, words);
  if (codec === "adaptive")
    bindAtlas(1, blob);
  else
    bindWords(1, codec === "codebook" ? (await readBlob(file, 1)).words : words);
  for (const url of ["general.glsl", `${name}.glsl`]) {
    const text = new TextDecoder().decode(await bytesOf(url));
    for (const [call, weights, tolerance] of checksOf(blob)) {
      const worst = worstDifference(blob, draw(blob, text, call), texels, weights);
      if (!(worst <= tolerance)) throw new Error(`${call} is off by ${worst} with ${url}`);
    }
  }
}

let matched = 0;
const names = new URLSearchParams(location.search).get("cases").split(",");
for (const name of names) await compare(name).then(() => ++matched, (error) => say(`${name}: ${error.message}`));
say(`${matched} of ${names.length} blobs match`);
