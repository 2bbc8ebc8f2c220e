// Checks what callers pass, since most have no type checker.

const SETTINGS = { level: { most: 12, usual: 12 }, effort: { most: 9, usual: 5 } };

function kind(value: unknown): string {
  return Object.prototype.toString.call(value).slice("[object ".length, -1);
}

export function bytes(input: unknown): Uint8Array {
  // Not `instanceof`, which fails for a buffer from another realm, as in a frame or a test runner.
  if (["ArrayBuffer", "SharedArrayBuffer"].includes(kind(input))) {
    return new Uint8Array(input as ArrayBufferLike);
  }
  if (ArrayBuffer.isView(input)) {
    return new Uint8Array(input.buffer, input.byteOffset, input.byteLength);
  }
  throw new TypeError(`the input must be an ArrayBuffer or a view of one, not ${kind(input)}`);
}

export function bytesOrText(input: unknown): Uint8Array {
  return typeof input === "string" ? new TextEncoder().encode(input) : bytes(input);
}

export function settings(options: unknown): [level: number, effort: number] {
  const given = (options ?? {}) as Record<string, unknown>;
  if (kind(given) !== "Object")
    throw new TypeError(`options must be an object, not ${kind(given)}`);
  const unknown = Object.keys(given).find((name) => !Object.hasOwn(SETTINGS, name));
  if (unknown !== undefined) {
    throw new TypeError(`unknown option ${JSON.stringify(unknown)}: there are level and effort`);
  }
  const setting = (name: keyof typeof SETTINGS) => {
    const { most, usual } = SETTINGS[name];
    const value = given[name] ?? usual;
    if (typeof value !== "number")
      throw new TypeError(`${name} must be a number, not ${kind(value)}`);
    if (Number.isInteger(value) && value >= 1 && value <= most) return value;
    throw new RangeError(`${name} must be a whole number from 1 to ${most}, not ${value}`);
  };
  return [setting("level"), setting("effort")];
}
