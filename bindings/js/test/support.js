// The tests run in a folder where the package is installed, with the tools on the path.

import { execFileSync } from "node:child_process";

export function words(length, seed = 1) {
  let state = seed;
  const draw = (limit) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return (state >>> 8) % limit;
  };
  const vocabulary = Array.from({ length: 900 }, () => draw(36 ** 4).toString(36));
  const chosen = Array.from({ length: length / 2 }, () => vocabulary[draw(1 + draw(900))]);
  return Buffer.from(chosen.join(" ").slice(0, length));
}

export function tool(name, args, input) {
  return execFileSync(name, args, { input, maxBuffer: 1 << 30, stdio: "pipe" });
}
