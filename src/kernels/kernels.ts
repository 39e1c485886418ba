import { readFileSync } from "node:fs";
import { packagePath } from "../package-root.ts";

/** The functions of kernels.wat, with the memory that they work in. */
export interface Kernels {
  buffer: ArrayBuffer;
  zip(from: number, half: number, to: number): void;
  unpack(
    end: number,
    least: number,
    greatest: number,
    fill: number,
    otherFill: number,
    scale: number,
    offset: number,
  ): void;
  unpackSingles(
    from: number,
    areShorts: boolean,
    to: number,
    end: number,
    least: number,
    greatest: number,
    fill: number,
    otherFill: number,
    scale: number,
    offset: number,
  ): void;
  first(run: number, lastRun: number): number;
  sum(run: number, lastRun: number, origin: number): void;
  spread(run: number, lastRun: number, mean: number): void;
}

// Node's types leave WebAssembly to the browser's.
declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Memory: new (pages: { initial: number }) => { buffer: ArrayBuffer };
  Instance: new (module: object, imports: object) => { exports: Omit<Kernels, "buffer"> };
};

const PAGE = 65_536;
/** The most that a loop runs past its end. */
export const OVERRUN = 32;

let compiled: object | undefined;

/** The buffer of a WebAssembly memory carries the kernels that work in it. Other buffers carry none. */
type KernelBuffer = ArrayBufferLike & { kernels?: Kernels };

export function kernelsWith(bytes: number): Kernels {
  compiled ??= new WebAssembly.Module(readFileSync(packagePath("dist", "kernels.wasm")));
  const memory = new WebAssembly.Memory({ initial: Math.ceil((bytes + OVERRUN) / PAGE) });
  const kernels = { ...new WebAssembly.Instance(compiled, { env: { memory } }).exports, buffer: memory.buffer };
  (memory.buffer as KernelBuffer).kernels = kernels;
  return kernels;
}

/** Those that work in the memory where an array lies, if any do. Such an array has room after it for their overrun. */
export const kernelsAround = ({ buffer }: Float64Array): Kernels | undefined => (buffer as KernelBuffer).kernels;

/** Long arrays pass through in blocks that stay in the processor's cache. */
export const BLOCK_BYTES = 65_536;

let shared: Kernels | undefined;

/** Has room for two blocks. For work that keeps nothing in it from one call to the next. */
export function blockKernels(): Kernels {
  shared ??= kernelsWith(2 * (BLOCK_BYTES + OVERRUN));
  return shared;
}
