/** scripts/core-desc.mjs turns a description into a module. */
declare module '*.core_desc' {
  const source: import('../coredsl/imports').Source;
  export default source;
}
