// What the blobs of a file decode to, as the .txt files in tests/frozen have it. It runs in Node and in a page.

const table = Uint32Array.from({length: 256}, (_, byte) => {
  for (let bit = 0; bit < 8; ++bit) byte = (byte >>> 1) ^ (byte & 1 ? 0xedb88320 : 0);
  return byte;
});

export async function decodedHashes(file) {
  let lines = "";
  for (const name of file.names) {
    const blob = await file.read(name);
    let crc = -1;
    for (let level = 0; level < blob.info.levels; ++level) {
      // Both ways of decoding take part.
      const {texels} = level % 2 === 0 ? await blob.decode(level) : blob.decodeSync(level);
      for (const byte of new Uint8Array(texels.buffer)) crc = (crc >>> 8) ^ table[(crc ^ byte) & 255];
    }
    blob.close();
    lines += `${name} ${~crc >>> 0}\n`;
  }
  return lines;
}
