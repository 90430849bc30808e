// A three.js material whose colour comes from an rle image that stays compressed in video memory.
import {wordRows} from "furl";
import * as THREE from "three";

/**
 * Gives one of three's own materials, lit or not, a compressed image in place of its `map`. The top of the image is at
 * v = 1, as three has it.
 * @template {THREE.Material} Material
 * @param {Material} material
 * @param {import("furl").FurlBlob} blob
 * @param {THREE.WebGLRenderer} renderer
 * @returns {Promise<Material>}
 */
export async function withRleMap(material, blob, renderer) {
  if (blob.info.codec !== "rle" || blob.info.extent.length !== 2)
    throw new Error(`it holds ${blob.info.extent.length}D ${blob.info.codec}, and this material takes an rle image`);
  const {data, width, height} = wordRows(blob.words, renderer.capabilities.maxTextureSize);
  const words = new THREE.DataTexture(data, width, height, THREE.RedIntegerFormat, THREE.UnsignedIntType);
  words.needsUpdate = true;
  material.addEventListener("dispose", () => words.dispose());

  const decoder = await blob.glsl();
  const toLinear = blob.info.colorSpace === "srgb" ? "furl_srgb_to_linear" : "";
  const sample = `
    vec2 furlAt = vec2(vUv.x, 1.0 - vUv.y);
    diffuseColor *= ${toLinear}(furl_rle_texture(furlWords, furl_rle_open(furlWords, 0u), furlAt));`;
  material.defines = {...material.defines, USE_UV: ""};
  material.onBeforeCompile = (shader) => {
    shader.uniforms.furlWords = {value: words};
    shader.fragmentShader = `${decoder}\nuniform highp usampler2D furlWords;\n${
        shader.fragmentShader.replace("#include <map_fragment>", sample)}`;
  };
  // Blobs of one kind share a program.
  material.customProgramCacheKey = () => decoder + toLinear;
  return material;
}
