// Runs jobs in the WebAssembly module, one after another.

import { compile } from "./load.js";

export interface Functions {
  compress(length: number, level: number, effort: number, framing: number): void;
  shrink(length: number, level: number, effort: number): void;
}

/** A module's memory never shrinks, so one that has grown past this is not kept. */
const MOST_KEPT_BYTES = 128 << 20;
const OUT_OF_MEMORY = 10;
/** By their numbers in optpart.h. */
const CODES: Record<number, string> = {
  [OUT_OF_MEMORY]: "OPTPART_ERROR_MEMORY",
  16: "OPTPART_ERROR_CORRUPT",
  17: "OPTPART_ERROR_TRUNCATED",
  22: "OPTPART_ERROR_UNKNOWN_FORMAT",
  23: "OPTPART_ERROR_LEFT_ALONE",
};

interface Job {
  input: Uint8Array;
  output: Uint8Array[];
  failure?: Error;
}

function failure(status: number, message: string): Error {
  return Object.assign(new Error(message), { code: CODES[status] ?? "OPTPART_ERROR_INTERNAL" });
}

export function allocate(length: number): Uint8Array<ArrayBuffer> {
  try {
    return new Uint8Array(length);
  } catch {
    throw failure(OUT_OF_MEMORY, "out of memory: the result is too large");
  }
}

class Instance {
  private job: Job = { input: new Uint8Array(), output: [] };
  private exports!: Functions & { memory: WebAssembly.Memory };

  static async of(module: WebAssembly.Module): Promise<Instance> {
    const instance = new Instance();
    const { exports } = await WebAssembly.instantiate(module, { host: instance.imports() });
    instance.exports = exports as unknown as Instance["exports"];
    return instance;
  }

  get size(): number {
    return this.exports.memory.buffer.byteLength;
  }

  run(input: Uint8Array, call: (functions: Functions) => void): Job {
    const idle = this.job;
    this.job = { input, output: [] };
    call(this.exports);
    const done = this.job;
    this.job = idle;
    return done;
  }

  private imports(): WebAssembly.ModuleImports {
    // Addresses arrive as signed numbers.
    const bytes = (address: number, length: number) =>
      new Uint8Array(this.exports.memory.buffer, address >>> 0, length >>> 0);
    return {
      read_input: (offset: number, address: number, length: number) => {
        bytes(address, length).set(this.job.input.subarray(offset, offset + length));
      },
      write_output: (address: number, length: number) => {
        const piece = allocate(length >>> 0);
        piece.set(bytes(address, length));
        this.job.output.push(piece);
      },
      report_failure: (status: number, address: number, length: number) => {
        this.job.failure = failure(status, new TextDecoder().decode(bytes(address, length)));
      },
    };
  }
}

let module: WebAssembly.Module | undefined;
let spare: Instance | undefined;
let queue: Promise<unknown> = Promise.resolve();

/** The pieces that `call` writes, for this input. */
export function run(
  input: Uint8Array,
  call: (functions: Functions) => void,
): Promise<Uint8Array[]> {
  const length = input.length;
  const result = queue.then(async () => {
    module ??= await compile();
    const instance = spare ?? (await Instance.of(module));
    if (input.length !== length) throw new TypeError("the input was detached or resized meanwhile");
    // An exception leaves the instance in the middle of a call, so it is kept only after a return.
    spare = undefined;
    const job = instance.run(input, call);
    if (instance.size <= MOST_KEPT_BYTES) spare = instance;
    if (job.failure) throw job.failure;
    return job.output;
  });
  // The queue holds on to no result.
  const settled = () => {};
  queue = result.then(settled, settled);
  return result;
}
