/** Serves one GDB on a loopback port. */

import { once } from 'node:events';
import { type AddressInfo, createServer, type Socket } from 'node:net';
import { InputError, type Machine } from '../simulator';
import { Debugger } from '../simulator/debug';
import { Stub } from './stub';

const HOST = '127.0.0.1';
const RETRY_INPUT = 20;

/** Resolves with the firmware's exit status, or with 0 when GDB leaves. `input` feeds the console. */
export async function serveGdb(
  machine: Machine,
  port: number,
  input: NodeJS.ReadableStream,
  onListening: (address: string) => void,
  cycleLimit?: number,
): Promise<number> {
  const session = new Debugger(machine);
  session.cycleLimit = cycleLimit;
  const server = createServer({ noDelay: true }).listen(port, HOST);
  await once(server, 'listening').catch(({ code, message }) => {
    throw new InputError(
      `cannot listen on port ${port}: ${code === 'EADDRINUSE' ? 'it is in use; choose another with --port' : message}`,
    );
  });
  onListening(`${HOST}:${(server.address() as AddressInfo).port}`);
  const [socket] = (await once(server, 'connection')) as [Socket];
  server.close();

  return new Promise((resolve) => {
    const stub = new Stub(session, {
      write: (bytes) => socket.write(bytes),
      end: (exitCode) => socket.end(() => resolve(exitCode)),
    });
    socket.on('data', (bytes) => stub.channel.receive(bytes));
    socket.on('error', () => resolve(0)).on('close', () => resolve(0));
    const type = (bytes: Buffer): void => {
      if (stub.acceptsInput) {
        session.type(bytes);
        input.resume();
        return;
      }
      input.pause();
      setTimeout(type, RETRY_INPUT, bytes);
    };
    input.on('data', type);
  });
}
