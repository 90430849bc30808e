// A folded paper map in three.js, sampled from rle in place. ?file=URL shows your own, and ?flat shows it texel for
// pixel.
import {openFile} from "furl";
import * as THREE from "three";
import {OrbitControls} from "three/addons/controls/OrbitControls.js";

import {finish, report, settings, stage} from "./page.js";
import {withRleMap} from "./rle-material.js";

/** @param {number} aspect @returns {THREE.BufferGeometry} */
function foldedSheet(aspect) {
  const folds = 6;
  const sheet = new THREE.PlaneGeometry(2 * aspect, 2, folds, 1);
  const {position} = sheet.attributes;
  for (let i = 0; i < position.count; ++i) position.setZ(i, i % (folds + 1) % 2 * 0.18);
  return sheet;
}

async function show() {
  const file = await openFile(settings.get("file") ?? "data/map.furl");
  const blob = await file.read();
  const [width, height] = blob.info.extent;
  const flat = settings.has("flat");
  const renderer = new THREE.WebGLRenderer({antialias: !flat, alpha: true});
  const scene = new THREE.Scene();
  const camera = flat ? new THREE.OrthographicCamera(-1, 1, 1, -1, -1, 1) : new THREE.PerspectiveCamera(40);

  const material = flat ? new THREE.MeshBasicMaterial() : new THREE.MeshLambertMaterial({flatShading: true});
  material.side = THREE.DoubleSide;
  scene.add(new THREE.Mesh(
      flat ? new THREE.PlaneGeometry(2, 2) : foldedSheet(width / height), await withRleMap(material, blob, renderer)));
  const sun = new THREE.DirectionalLight(0xffffff, 2.2);
  sun.position.set(-2, 1, 3);
  scene.add(sun, new THREE.AmbientLight(0xffffff, 1));
  stage.append(renderer.domElement);

  const draw = () => renderer.render(scene, camera);
  if (camera instanceof THREE.PerspectiveCamera) {
    camera.position.set(0.4, -1.5, 2.9);
    const controls = new OrbitControls(camera, renderer.domElement);
    controls.addEventListener("change", draw);
    const fit = () => {
      renderer.setPixelRatio(devicePixelRatio);
      renderer.setSize(stage.clientWidth, stage.clientHeight);
      camera.aspect = stage.clientWidth / stage.clientHeight;
      camera.updateProjectionMatrix();
      draw();
    };
    addEventListener("resize", fit);
    fit();
  } else {
    renderer.setSize(width, height);
    draw();
  }
  const bits = 32 * blob.words.length / (width * height);
  finish(`${file.names[0]}: ${width} x ${height}, ${bits.toFixed(2)} bits a texel in video memory`);
}

show().catch(report);
