// Terrain tiles for MapLibre GL JS, from one tiled file of heights.
import {FurlError} from "./error.js";

/** @typedef {{z: number, x: number, y: number}} MapTile A tile of the web's usual grid. */

/** About as many as one view shows. */
const keptTiles = 48;

/**
 * Heights as Terrarium colours, which have steps of 1/256 m. A shared edge is left out, and a small tile repeats its
 * edge.
 * @param {import("./blob.js").FurlBlob} blob
 * @param {import("./blob.js").Grid} grid
 * @param {number} side
 * @param {number} voidHeight
 * @returns {ImageData}
 */
function toTerrarium(blob, {texels, extent: [width, height]}, side, voidHeight) {
  const scale = Number(blob.metadata.get("scale") ?? 1), offset = Number(blob.metadata.get("offset") ?? 0);
  const noData = blob.info.heights?.noData ?? NaN;
  // Floats match the no-data value as in GDAL, to a few units in the last place.
  const isFloat = blob.info.scalar.startsWith("float");
  const rounded = blob.info.scalar === "float32" ? Math.fround : Number;
  const isVoid = (/** @type {number} */ height) => !Number.isFinite(height) || height === noData ||
      (isFloat && Math.abs(height - noData) < Math.abs(rounded(height + noData)) * 2 ** -22);
  const image = new ImageData(side, side);
  const pixels = new DataView(image.data.buffer);
  for (let y = 0; y < side; ++y) {
    for (let x = 0; x < side; ++x) {
      const stored = texels[Math.min(y, height - 1) * width + Math.min(x, width - 1)];
      const metres = !isVoid(stored) ? stored * scale + offset : voidHeight;
      const code = Math.min(Math.max(Math.round((metres + 32768) * 256), 0), 2 ** 24 - 1);
      pixels.setUint32(4 * (y * side + x), code * 256 + 255);
    }
  }
  return image;
}

/**
 * Makes a tiled file of heights a raster-dem source. The file's grid must be in Web Mercator, and its coarsest tile
 * must start at the corner of the map tile `root`, at that tile's scale. Voids get `voidHeight`.
 *
 *     const {load, source} = terrainSource(file, {protocol: "alps", root: {z: 8, x: 133, y: 90}});
 *     maplibregl.addProtocol("alps", load);
 *     map.addSource("heights", source);
 * @param {import("./file.js").FurlFile} file
 * @param {{protocol?: string, root?: MapTile, voidHeight?: number}} options
 */
export function terrainSource(file, options = {}) {
  const {protocol = "furl", voidHeight = 0} = options;
  const root = options.root ?? {z: 0, x: 0, y: 0};
  if (!file.tiling?.sharedEdges)
    throw new FurlError("unsupported", "terrain needs a file from furl encode height --tile");
  const {width, height, side, overviews} = file.tiling;
  const maxzoom = root.z + overviews - 1;

  // The share of the root tile that the grid covers gives the bounds.
  const [right, bottom] = [width, height].map((samples) => (samples - 1) / side / 2 ** (overviews - 1));
  const longitude = (/** @type {number} */ x) => 360 * x / 2 ** root.z - 180;
  const latitude = (/** @type {number} */ y) =>
      Math.atan(Math.sinh(Math.PI * (1 - 2 * y / 2 ** root.z))) * 180 / Math.PI;
  /** @type {[number, number, number, number]} */
  const bounds = [longitude(root.x), latitude(root.y + bottom), longitude(root.x + right), latitude(root.y)];

  /** @param {number} overview @param {number} column @param {number} row @returns {Promise<ImageData>} */
  async function readImage(overview, column, row) {
    const blob = await file.readTile(overview, column, row);
    try {
      return toTerrarium(blob, await blob.decode(), side, voidHeight);
    } finally {
      blob.close();
    }
  }

  // Terrain and hillshading ask for the same tiles, so the latest are kept. That is also why no request is aborted.
  /** @type {Map<string, Promise<ImageData>>} */
  const recent = new Map();

  /** @param {{url: string}} request @returns {Promise<{data: ImageBitmap}>} */
  async function load({url}) {
    const [z, x, y] = url.split("/").slice(-3).map(Number);
    const across = 2 ** (z - root.z);
    const [overview, column, row] = [maxzoom - z, x - root.x * across, y - root.y * across];
    // MapLibre takes this status for a tile that is simply not there.
    if (!file.hasTile(overview, column, row))
      throw Object.assign(new FurlError("invalid-argument", `the file has no tile for ${z}/${x}/${y}`), {status: 404});
    const image = recent.get(url) ?? readImage(overview, column, row);
    recent.set(url, image);
    image.catch(() => recent.delete(url));
    if (recent.size > keptTiles) recent.delete([...recent.keys()][0]);
    return {data: await createImageBitmap(await image)};
  }

  const [type, encoding] = /** @type {const} */ (["raster-dem", "terrarium"]);
  return {
    load,
    source: {type, encoding, tiles: [`${protocol}://{z}/{x}/{y}`], tileSize: side, minzoom: root.z, maxzoom, bounds}
  };
}
