declare module 'libheif-js/libheif-wasm/libheif.js' {
  export default function create(settings: object): unknown;
}
