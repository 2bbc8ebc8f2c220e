// The entry for `require`. Every function gives a promise anyway, so each waits for the ES module.

import type { Input, Operation } from "./types.cjs";

export type { Callback, Input, Options, Output } from "./types.cjs";

function forward<In>(name: "gzip" | "deflate" | "deflateRaw" | "shrink"): Operation<In> {
  return (input, options, callback) => {
    const result = import("./index.js").then((all) => all[name](input as Input, options, callback));
    // The callback has heard of a failure.
    if (typeof callback === "function") result.catch(() => {});
    return result;
  };
}

/** Compresses bytes, or a string as UTF-8, to gzip with no name and no time. */
export const gzip: Operation<Input | string> = forward("gzip");
/** The same in zlib's format, which HTTP calls deflate. */
export const deflate: Operation<Input | string> = forward("deflate");
/** The same with no header and no checksum. */
export const deflateRaw: Operation<Input | string> = forward("deflateRaw");
/** Makes a zip, PNG, gzip or zlib file smaller, or else gives it back as long as it was. */
export const shrink: Operation<Input> = forward("shrink");
