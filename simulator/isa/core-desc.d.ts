/** The bundler imports a description as its text. */
declare module '*.core_desc' {
  const text: string;
  export default text;
}
