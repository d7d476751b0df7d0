/** Cargo projects. Its metadata lists the programs, and the messages of a build say where each is. */

import { dirname } from 'node:path';
import { isWithin } from '../support/folders';
import { runCommand } from '../toolchain/commands';
import { findTool } from '../toolchain/installed';
import { type Finder, MissingTool, type Target } from './model';
import { failQuery } from './step';

interface Metadata {
  readonly workspace_root: string;
  readonly packages: readonly {
    readonly name: string;
    readonly manifest_path: string;
    readonly targets: readonly { name: string; kind: string[]; src_path: string; 'required-features'?: string[] }[];
  }[];
}

export const findCargoProject: Finder = async (folder, host) => {
  const cargo = findTool('cargo');
  if (!cargo) throw new MissingTool('cargo', folder);
  const query = { program: cargo, words: ['metadata', '--no-deps', '--offline', '--format-version', '1'], folder };
  const { succeeded, stdout, log } = await runCommand(query, { signal: host.signal });
  if (!succeeded) failQuery(query, log, host);
  const { packages, workspace_root: messageFolder }: Metadata = JSON.parse(stdout);
  const all = packages.flatMap(({ manifest_path, targets }) =>
    targets.flatMap(({ name, kind: [kind], src_path, 'required-features': features = [] }): Target[] => {
      if (kind !== 'bin' && kind !== 'example') return [];
      const needed = features.length > 0 ? ['--features', features.join()] : [];
      const words = ['build', `--${kind}`, name, ...needed, '--message-format=json-render-diagnostics'];
      // Cargo takes the processor from the .cargo folder at or above the one that it runs in.
      const command = { program: cargo, words, folder: dirname(manifest_path) };
      return [{ name, command, sources: [src_path], messageFolder, outputIn: (text) => executableIn(text, name) }];
    }),
  );
  // A library of a workspace has no program of its own.
  const own = all.filter(({ command }) => isWithin(folder, command.folder));
  return all.length > 0 ? { folder, targets: own.length > 0 ? own : all } : undefined;
};

function executableIn(messages: string, name: string): string | undefined {
  const artifacts = messages.split('\n').filter((line) => line.startsWith('{"reason":"compiler-artifact"'));
  const parsed: { executable: string | null; target: { name: string } }[] = artifacts.map((line) => JSON.parse(line));
  return parsed.findLast(({ executable, target }) => executable && target.name === name)?.executable ?? undefined;
}
