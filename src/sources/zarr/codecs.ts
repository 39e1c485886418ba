import { registry } from "zarrita";

interface Decompressor {
  fromConfig(configuration: object): { decode(bytes: Uint8Array): Promise<Uint8Array> };
}

/** Decompresses bytes with one of Zarr's codecs, such as blosc or zstd. NetCDF-4 files can use these codecs too. */
export async function decompress(name: string, bytes: Uint8Array): Promise<Uint8Array> {
  const codec = (await registry.get(name)?.()) as unknown as Decompressor;
  return codec.fromConfig({}).decode(bytes);
}
