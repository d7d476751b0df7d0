/** Asks the editor to report changes of the files that diagnostics are made from. */

import { type Connection, DidChangeWatchedFilesNotification } from 'vscode-languageserver';

const WATCHED = [
  '**/*.{s,S,sx,asm,ASM,inc,INC,h,hh,hpp,c,cc,cpp,cxx,rs,core_desc,svd,json,jsonc,ld,lds,x,mk,cmake}',
  '**/{Makefile,makefile,GNUmakefile,CMakeLists.txt,meson.build,platformio.ini,Cargo.toml,Kconfig,.cproject}',
];

/** An editor that refuses is like one that cannot watch: files are read again when a document is saved. */
export function watchFiles(connection: Connection): void {
  const watchers = WATCHED.map((globPattern) => ({ globPattern }));
  connection.client.register(DidChangeWatchedFilesNotification.type, { watchers }).catch(() => {});
}
