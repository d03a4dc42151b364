// Node has this global, and its types leave it out.
declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object, imports: object) => { exports: Record<string, unknown> };
  Memory: new () => { buffer: ArrayBuffer };
};

export const wasm: typeof WebAssembly = WebAssembly;
