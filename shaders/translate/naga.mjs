// node naga.mjs PACKAGE IN.frag OUT.wgsl: what `naga IN.frag OUT.wgsl` does, with the build of naga from npm.
import {readFileSync, writeFileSync} from "node:fs";
import process from "node:process";
import {pathToFileURL} from "node:url";

const [folder, input, output] = process.argv.slice(2);
/** @type {typeof import("../../examples/web/node_modules/naga-wasm/dist/index.js")} */
const naga = await import(pathToFileURL(`${folder}/dist/node.js`).href);
try {
  const module = naga.parseGlsl(readFileSync(input, "utf8"), {stage: "fragment"});
  writeFileSync(output, naga.writeWgsl(module, naga.validate(module)));
} catch (error) {
  console.error(error instanceof naga.NagaError ? error.formatted : error);
  process.exitCode = 1;
}
