// Compares the module with its peers, and with the native library. Run `make` and `make npm` first.
//
// node bindings/js/bench.js peers FOLDER    each file beside zlib and @gfx/zopfli
// node bindings/js/bench.js native FOLDER   each level beside target/release/optgzip

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import zlib from "node:zlib";
import zopfli from "@gfx/zopfli";
import { gzip } from "./dist/index.js";

const [group, folder] = process.argv.slice(2);
if (!["peers", "native"].includes(group) || !folder) {
  console.error("usage: bench.js peers|native FOLDER");
  process.exit(2);
}
const paths = readdirSync(folder).map((name) => join(folder, name));

/** The contenders take turns at each file, and the quickest round counts. The first is the baseline. */
async function compare(contenders, rounds) {
  const rows = Object.keys(contenders).map((name) => ({ name, sizes: [], seconds: 0 }));
  for (const path of paths) {
    const file = readFileSync(path);
    const quickest = rows.map(() => Infinity);
    for (let round = 0; round < rounds; round++) {
      for (const [index, row] of rows.entries()) {
        const began = performance.now();
        const output = await contenders[row.name](file, path);
        quickest[index] = Math.min(quickest[index], (performance.now() - began) / 1000);
        assert.ok(zlib.gunzipSync(output).equals(file));
        if (round === 0) row.sizes.push(output.length);
      }
    }
    for (const [index, row] of rows.entries()) row.seconds += quickest[index];
  }
  for (const { name, sizes, seconds } of rows) {
    const ratios = sizes.map((size, index) => size / rows[0].sizes[index]);
    const mean = Math.exp(ratios.reduce((sum, ratio) => sum + Math.log(ratio), 0) / paths.length);
    const percent = (ratio) => `${(100 * (1 - ratio)).toFixed(2)}%`.padStart(7);
    const larger = `${ratios.filter((ratio) => ratio > 1).length} of ${paths.length} larger`;
    const time = `${seconds.toFixed(2)} s (${(seconds / rows[0].seconds).toFixed(3)})`;
    const worst = percent(Math.max(...ratios));
    console.log(`${name.padEnd(18)} saving ${percent(mean)}  worst ${worst}  ${larger}  ${time}`);
  }
}

if (group === "peers") {
  const contenders = {
    "@gfx/zopfli": (file) => zopfli.gzipAsync(file, {}),
    "node:zlib level 9": (file) => zlib.gzipSync(file, { level: 9 }),
    "optpart level 9": (file) => gzip(file, { level: 9 }),
    optpart: (file) => gzip(file),
  };
  await compare(contenders, 1);
} else {
  const optgzip = fileURLToPath(new URL("../../target/release/optgzip", import.meta.url));
  for (const level of [1, 6, 9, 12]) {
    const args = ["-cn", "-p1", `-${level}`];
    const contenders = {
      [`optgzip -${level}`]: (_, path) =>
        execFileSync(optgzip, [...args, path], { maxBuffer: Infinity }),
      [`module, level ${level}`]: (file) => gzip(file, { level }),
    };
    await compare(contenders, level < 12 ? 3 : 1);
  }
}
