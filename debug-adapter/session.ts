export function serveOnStandardStreams(): void {}
