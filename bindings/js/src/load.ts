// Finds the WebAssembly module beside this file. Bundlers know this form of URL, and copy the file.

/** What is used of Node's `process`. Importing `node:fs` would trouble bundlers for the browser. */
interface Process {
  getBuiltinModule?(name: "node:fs/promises"): { readFile(url: URL): Promise<BufferSource> };
}

export async function compile(): Promise<WebAssembly.Module> {
  const url = new URL("./optpart.wasm", import.meta.url);
  const { process } = globalThis as { process?: Process };
  if (url.protocol === "file:" && process?.getBuiltinModule) {
    return WebAssembly.compile(await process.getBuiltinModule("node:fs/promises").readFile(url));
  }
  const response = await fetch(url);
  if (!response.ok) throw new Error(`cannot load ${url}: HTTP status ${response.status}`);
  // Streaming would need the server to know the type of .wasm files.
  return WebAssembly.compile(await response.arrayBuffer());
}
