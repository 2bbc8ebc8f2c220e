import { bytes, bytesOrText, settings } from "./arguments.js";
import { allocate, type Functions, run } from "./engine.js";
import type { Input, Operation, Output } from "./types.cjs";

export type { Callback, Input, Options, Output } from "./types.cjs";

type Call = (functions: Functions, length: number, level: number, effort: number) => void;

function join(pieces: Uint8Array[]): Output {
  const whole = allocate(pieces.reduce((sum, piece) => sum + piece.length, 0));
  let offset = 0;
  for (const piece of pieces) {
    whole.set(piece, offset);
    offset += piece.length;
  }
  const { Buffer } = globalThis as { Buffer?: { from(buffer: ArrayBuffer): Output } };
  return Buffer ? Buffer.from(whole.buffer) : (whole as Output);
}

function operation<In>(read: (input: In) => Uint8Array, call: Call): Operation<In> {
  const perform = async (input: In, options: unknown) => {
    const [level, effort] = settings(options);
    const data = read(input);
    return join(await run(data, (functions) => call(functions, data.length, level, effort)));
  };
  return (input, options, callback) => {
    const result = perform(input, options);
    if (typeof callback === "function") {
      result.then(
        (output) => callback(null, output),
        (error) => callback(error, join([])),
      );
    }
    return result;
  };
}

const FRAMING = { raw: 0, zlib: 1, gzip: 2 };

function compressor(framing: number): Operation<Input | string> {
  return operation(bytesOrText, (functions, ...job) => functions.compress(...job, framing));
}

/** Compresses bytes, or a string as UTF-8, to gzip with no name and no time. */
export const gzip: Operation<Input | string> = compressor(FRAMING.gzip);
/** The same in zlib's format, which HTTP calls deflate. */
export const deflate: Operation<Input | string> = compressor(FRAMING.zlib);
/** The same with no header and no checksum. */
export const deflateRaw: Operation<Input | string> = compressor(FRAMING.raw);
/** Makes a zip, PNG, gzip or zlib file smaller, or else gives it back as long as it was. */
export const shrink: Operation<Input> = operation(bytes, (functions, ...job) =>
  functions.shrink(...job),
);
