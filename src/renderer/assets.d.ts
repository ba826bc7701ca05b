declare module '*.css';

/** The bundler turns pictures into data addresses. */
declare module '*.svg' {
  const address: string;
  export default address;
}
declare module '*.jpg' {
  const address: string;
  export default address;
}
