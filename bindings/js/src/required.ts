// The entry for `require`, which is compiled to dist/commonjs with all that it uses. It cannot load the
// other entry, since test runners such as Jest allow no `import()`.

import { Engine } from "./engine.js";
import { builtin } from "./node.js";
import { compressor, FRAMING, shrinker } from "./operations.js";

export type { Callback, Input, Options, Output } from "./types.js";

declare const __dirname: string;

const engine = new Engine(async () => {
  const files = builtin("node:fs/promises");
  if (!files) throw new Error("optpart needs Node 20.16 or later, or an ES module's import");
  return files.readFile(`${__dirname}/../optpart.wasm`);
});

/** Compresses bytes, or a string as UTF-8, to gzip with no name and no time. */
export const gzip = compressor(engine, FRAMING.gzip);
/** The same in zlib's format, which HTTP calls deflate. */
export const deflate = compressor(engine, FRAMING.zlib);
/** The same with no header and no checksum. */
export const deflateRaw = compressor(engine, FRAMING.raw);
/** Makes a zip, PNG, GIF, gzip or zlib file smaller, or else gives it back as long as it was. */
export const shrink = shrinker(engine);
