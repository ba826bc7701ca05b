declare module 'libraw-wasm/dist/libraw.js' {
  export default function create(settings: object): Promise<{ readonly LibRaw: unknown }>;
}
