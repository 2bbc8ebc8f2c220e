#!/usr/bin/env node
// Cargo's runner for tests built as WebAssembly. They cannot print: a failure is a trap, and its
// stack names the test.
import { readFile } from "node:fs/promises";

Error.stackTraceLimit = 100;
const { instance } = await WebAssembly.instantiate(await readFile(process.argv[2]));
process.exitCode = instance.exports.main(0, 0);
