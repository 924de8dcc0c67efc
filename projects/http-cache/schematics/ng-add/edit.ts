import type { Tree } from '@angular-devkit/schematics';
import ts from 'typescript';
import { bindingsOf, findNodes, localName } from './symbols';

/** Gives the name that an export of `module` has in the edited file, importing it if need be. */
export type Use = (name: string, module: string) => string;

export interface Insertion {
  readonly at: number;
  readonly text: string;
}

/** Inserts code into a file, with the imports that it needs. Nothing is ever removed. */
export function edit(tree: Tree, file: ts.SourceFile, change: (use: Use) => Insertion[]): void {
  const taken = new Set(findNodes(file, ts.isIdentifier).map(({ text }) => text));
  const missing = new Map<string, string[]>();
  const code = change((name, module) => {
    const imported = localName(file, name, module);
    if (imported) return imported;
    // An app that had a cache before is likely to have a `cacheInterceptor` of its own.
    let local = name;
    for (let suffix = 2; taken.has(local); suffix++) local = `${name}${suffix}`;
    const specifier = local === name ? name : `${name} as ${local}`;
    missing.set(module, [...(missing.get(module) ?? []), specifier]);
    return local;
  });
  const imports = [...missing].flatMap(([module, names]) =>
    importOf(file, names.join(', '), module),
  );

  const recorder = tree.beginUpdate(file.fileName);
  for (const { at, text } of [...imports, ...code]) recorder.insertLeft(at, text);
  tree.commitUpdate(recorder);
}

/**
 * Adds an item to the end of a list. It gets a line of its own if the one before it has, and that
 * one keeps its comment.
 */
export function append(list: ts.NodeArray<ts.Node>, item: string): Insertion[] {
  const last = list.at(-1);
  if (!last) return [{ at: list.pos, text: item }];

  const file = last.getSourceFile();
  const comment = ts.getTrailingCommentRanges(file.text, list.end)?.at(-1);
  const endsLine = comment?.kind === ts.SyntaxKind.SingleLineCommentTrivia;
  const before = file.text.slice(0, last.getStart());
  const line = before.slice(before.lastIndexOf('\n') + 1);
  const [indent] = /^[ \t]*/.exec(line)!;
  const gap = endsLine || line === indent ? newlineOf(file) + indent : ' ';

  const at = comment?.end ?? list.end;
  if (list.hasTrailingComma) return [{ at, text: `${gap}${item},` }];
  return [
    { at: endsLine ? last.end : at, text: ',' },
    { at, text: gap + item },
  ];
}

function importOf(file: ts.SourceFile, specifiers: string, module: string): Insertion[] {
  const existing = bindingsOf(file, module).find(ts.isNamedImports);
  if (existing) return append(existing.elements, specifiers);

  const last = file.statements.filter(ts.isImportDeclaration).at(-1);
  const quote = last?.moduleSpecifier.getText()[0] ?? "'";
  const line = `import { ${specifiers} } from ${quote}${module}${quote};`;
  if (!last) return [{ at: file.statements[0].getStart(file, true), text: line + newlineOf(file) }];
  const lineEnd = ts.getTrailingCommentRanges(file.text, last.end)?.at(-1)?.end ?? last.end;
  return [{ at: lineEnd, text: newlineOf(file) + line }];
}

function newlineOf(file: ts.SourceFile): string {
  return file.text.includes('\r\n') ? '\r\n' : '\n';
}
