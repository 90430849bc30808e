// Runs each case of cases.json on WebGPU, and writes what its shader gave to NAME.results.
import {readFile, writeFile} from "node:fs/promises";

import {openBrowser, startServer} from "../web/harness.js";

/** This runs in the page. The bindings are those of languages.hpp. */
async function dispatch({code, groups, buffers, textures}) {
  const {GPUBufferUsage, GPUTextureUsage, GPUShaderStage, GPUMapMode} = globalThis;
  const device = await (await navigator.gpu.requestAdapter()).requestDevice();
  device.pushErrorScope("validation");
  const bound = buffers.map((bytes, index) => {
    const buffer = device.createBuffer(
        {size: bytes.length, usage: GPUBufferUsage.STORAGE | GPUBufferUsage.COPY_DST | GPUBufferUsage.COPY_SRC});
    device.queue.writeBuffer(buffer, 0, Uint8Array.from(bytes));
    return {resource: {buffer}, buffer: {type: index === 2 ? "storage" : "read-only-storage"}};
  });
  bound.push({resource: device.createSampler({magFilter: "linear", minFilter: "linear"}), sampler: {}});
  for (const {type, dimension, size, bytes} of textures) {
    const format = {uint8: "r8unorm", uint8x4: "rgba8unorm", int32: "r32sint"}[type];
    const texture = device.createTexture(
        {size, dimension, format, usage: GPUTextureUsage.TEXTURE_BINDING | GPUTextureUsage.COPY_DST});
    device.queue.writeTexture(
        {texture}, Uint8Array.from(bytes), {bytesPerRow: bytes.length / size[1] / size[2], rowsPerImage: size[1]},
        size);
    bound.push({
      resource: texture.createView(),
      texture: {viewDimension: dimension, sampleType: type === "int32" ? "sint" : "float"}
    });
  }
  const entries = bound.map((entry, binding) => ({...entry, binding, visibility: GPUShaderStage.COMPUTE}));
  const layout = device.createBindGroupLayout({entries});
  const module = device.createShaderModule({code});

  const results = bound[2].resource.buffer;
  const readable = device.createBuffer({size: results.size, usage: GPUBufferUsage.MAP_READ | GPUBufferUsage.COPY_DST});
  const encoder = device.createCommandEncoder();
  const pass = encoder.beginComputePass();
  pass.setPipeline(device.createComputePipeline(
      {layout: device.createPipelineLayout({bindGroupLayouts: [layout]}), compute: {module}}));
  pass.setBindGroup(0, device.createBindGroup({layout, entries}));
  pass.dispatchWorkgroups(groups);
  pass.end();
  encoder.copyBufferToBuffer(results, 0, readable, 0, results.size);
  device.queue.submit([encoder.finish()]);
  const error = await device.popErrorScope();
  if (error) throw new Error(error.message);
  await readable.mapAsync(GPUMapMode.READ);
  const words = [...new Uint32Array(readable.getMappedRange())];
  device.destroy();
  return words;
}

const server = await startServer(".");
const browser = await openBrowser();
try {
  const page = await browser.newPage();
  await page.goto(`${server.url}/blank`);
  for (const [name, test] of Object.entries(JSON.parse(await readFile("cases.json", "utf8")))) {
    const start = performance.now();
    await writeFile(`${name}.results`, Uint32Array.from(await page.evaluate(dispatch, test)));
    console.log(`${name} ran in ${Math.round(performance.now() - start)} ms`);
  }
} finally {
  await browser.close();
  server.close();
}
