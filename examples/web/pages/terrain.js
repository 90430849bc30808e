// Terrain and hillshading in MapLibre, from one tiled file of heights. ?file=URL&root=Z/X/Y shows your own.
import {openFile, terrainSource} from "furl";
import * as maplibregl from "maplibre-gl";

import {finish, report, settings, stage} from "./page.js";

/** @type {maplibregl.ExpressionSpecification} */
const colorOfHeight = [
  "interpolate", ["linear"], ["elevation"], -1, "#5b8fc0", 1, "#6f9a5c", 500, "#c2b27f", 1100, "#a08a74", 1600,
  "#f6f6f6"
];

async function show() {
  const file = await openFile(settings.get("file") ?? "data/terrain.furl");
  const [z, x, y] = (settings.get("root") ?? "11/1067/727").split("/").map(Number);
  const {load, source} = terrainSource(file, {root: {z, x, y}});
  maplibregl.addProtocol("furl", load);

  // ?tiles=URL draws the same view from Terrarium PNG tiles, to compare with.
  if (settings.has("tiles")) source.tiles = settings.getAll("tiles");

  const [west, south, east, north] = source.bounds;
  const map = new maplibregl.Map({
    container: stage,
    center: [(west + east) / 2, (south + north) / 2],
    zoom: z + 1.3,
    pitch: 60,
    bearing: -25,
    hash: true,
    attributionControl: false,
    style: {
      version: 8,
      // MapLibre shades more sharply from a source of its own.
      sources: {ground: source, shading: source},
      terrain: {source: "ground", exaggeration: 1.3},
      layers: [
        {id: "sea", type: "background", paint: {"background-color": "#5b8fc0"}},
        {id: "colors", type: "color-relief", source: "shading", paint: {"color-relief-color": colorOfHeight}},
        {id: "shade", type: "hillshade", source: "shading", paint: {"hillshade-exaggeration": 0.6}},
      ],
    },
  });
  map.on("error", ({error}) => report(error));
  map.on(
      "idle",
      () => finish(`${file.tiling?.width} x ${file.tiling?.height} heights in ${file.names.length} tiles of one file`));
}

show().catch(report);
