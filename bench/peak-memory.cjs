/** Preloaded into a measured process, to report its peak resident memory. */

process.on('exit', () => require('node:fs').writeSync(2, `peak ${process.resourceUsage().maxRSS} kB\n`));
