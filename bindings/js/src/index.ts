// The entry for `import`, and for bundlers.

import { Engine } from "./engine.js";
import { builtin } from "./node.js";
import { compressor, FRAMING, shrinker } from "./operations.js";

export type { Callback, Input, Options, Output } from "./types.js";

const engine = new Engine(async () => {
  // Bundlers know this form of URL, and copy the file.
  const url = new URL("./optpart.wasm", import.meta.url);
  const files = url.protocol === "file:" && builtin("node:fs/promises");
  if (files) return files.readFile(url);
  const response = await fetch(url);
  if (!response.ok) throw new Error(`cannot load ${url}: HTTP status ${response.status}`);
  // Streaming would need the server to know the type of .wasm files.
  return response.arrayBuffer();
});

/** Compresses bytes, or a string as UTF-8, to gzip with no name and no time. */
export const gzip = compressor(engine, FRAMING.gzip);
/** The same in zlib's format, which HTTP calls deflate. */
export const deflate = compressor(engine, FRAMING.zlib);
/** The same with no header and no checksum. */
export const deflateRaw = compressor(engine, FRAMING.raw);
/** Makes a zip, PNG, GIF, gzip or zlib file smaller, or else gives it back as long as it was. */
export const shrink = shrinker(engine);
