/** Makes Node act as Electron does in desktop VS Code: it has an Electron version, and no `defaultApp`. */

if (process.env.ELECTRON_RUN_AS_NODE !== '1') throw new Error('Electron would open a window, and not run the script');
Object.defineProperty(process.versions, 'electron', { value: '39.8.0', enumerable: true });
