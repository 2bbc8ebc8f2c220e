// The public types, in a form that both `import` and `require` can refer to.

/** Bytes. They must stay as they are until the promise settles. */
export type Input = ArrayBufferLike | ArrayBufferView;

/** A `Buffer` where there is one, and otherwise a `Uint8Array`. */
export type Output = typeof globalThis extends { Buffer: { alloc(size: number): infer Bytes } }
  ? Bytes
  : ReturnType<Uint8Array["slice"]>;

export interface Options {
  /** From 1 to 12, which is the default and the smallest. Levels to 9 stand for zlib's. */
  level?: number | undefined;
  /** From 1 to 9; 5 by default. More takes longer, for a little less output. */
  effort?: number | undefined;
}

/** Hears the result too, as with `node:zlib`. After an error, the output is empty. */
export type Callback = (error: Error | null, output: Output) => void;

export type Operation<In> = (input: In, options?: Options, callback?: Callback) => Promise<Output>;
