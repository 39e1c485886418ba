import { registry } from "zarrita";

interface Decompressor {
  fromConfig(configuration: object): { decode(bytes: Uint8Array): Promise<Uint8Array> };
}

/** NetCDF-4 can use Zarr's compressors too. */
export async function decompress(name: string, bytes: Uint8Array): Promise<Uint8Array> {
  const codec = (await registry.get(name)?.()) as unknown as Decompressor;
  return codec.fromConfig({}).decode(bytes);
}
