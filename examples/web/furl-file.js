// Reads the blobs of a .furl file. docs/formats.md describes the bytes.

const crcTable = Uint32Array.from({length: 256}, (_, byte) => {
  for (let bit = 0; bit < 8; ++bit) byte = (byte >>> 1) ^ (byte & 1 ? 0xedb88320 : 0);
  return byte;
});

/** @param {Uint8Array} bytes @param {number} crc @returns {number} */
function crc32(bytes, crc = 0) {
  return ~bytes.reduce((sum, byte) => (sum >>> 8) ^ crcTable[(sum ^ byte) & 255], ~crc) >>> 0;
}

/**
 * The first blob that is not a public codebook.
 * @param {ArrayBuffer} buffer
 * @returns {Promise<{name: string, words: Uint32Array}>}
 */
export async function readFirstBlob(buffer) {
  for (let index = 0;; ++index) {
    const blob = await readBlob(buffer, index);
    if (!blob.name.startsWith("public/")) return blob;
  }
}

/** @param {ArrayBuffer} buffer @param {number} index @returns {Promise<{name: string, words: Uint32Array}>} */
export async function readBlob(buffer, index) {
  let place = 0;
  /** @type {(size: number) => ArrayBuffer} */
  const take = (size) => {
    if (place + size > buffer.byteLength) throw new Error("the file is truncated");
    return buffer.slice(place, (place += size));
  };
  const u32 = () => new DataView(take(4)).getUint32(0, true);
  const u64 = () => u32() + u32() * 2 ** 32;
  const text = () => new TextDecoder().decode(take(u32()));

  if (u32() !== 0x4c525546) throw new Error("this is not a .furl file");
  const version = u32();
  if (version !== 1) throw new Error(`the file has format version ${version}, and this page reads version 1`);
  const [directorySize, directoryCrc] = [u64(), u32()];
  if (crc32(new Uint8Array(take(directorySize)), crc32(new Uint8Array(buffer, 0, 16))) !== directoryCrc)
    throw new Error("the file's directory does not match its checksum");

  place = 20;
  const skipMetadata = () => {
    for (let texts = 2 * u32(); texts > 0; --texts) text();
  };
  skipMetadata();
  if (index >= u32()) throw new Error(`the file has no blob ${index}`);
  for (let skipped = 0; skipped < index; ++skipped) {
    take(32);  // its place, sizes, checksum and method
    text();
    skipMetadata();
  }
  const [offset, storedSize, , crc, deflated, name] = [u64(), u64(), u64(), u32(), u32(), text()];
  place = offset;
  let stored = take(storedSize);
  if (crc32(new Uint8Array(stored)) !== crc) throw new Error("the blob does not match its checksum");
  if (deflated)
    stored =
        await new Response(new Blob([stored]).stream().pipeThrough(new DecompressionStream("deflate"))).arrayBuffer();
  return {name, words: new Uint32Array(stored)};
}
