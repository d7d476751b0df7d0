/** Makes Node look as Electron does under ELECTRON_RUN_AS_NODE=1: it has an Electron version, and no `defaultApp`. */

Object.defineProperty(process.versions, 'electron', { value: '39.8.0', enumerable: true });
