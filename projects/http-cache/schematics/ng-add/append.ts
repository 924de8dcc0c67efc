import type { Tree } from '@angular-devkit/schematics';
import ts from 'typescript';
import { bindingsOf, findNodes, localName } from './symbols';

/** Gives the name that an export of `module` has in the edited file, importing it if need be. */
type Use = (name: string, module: string) => string;

interface Insertion {
  readonly at: number;
  readonly text: string;
}

/** Adds an item to the end of a list of arguments or elements, with the imports that it needs. */
export function append(
  tree: Tree,
  list: ts.NodeArray<ts.Node>,
  file: ts.SourceFile,
  item: (use: Use) => string,
): void {
  const taken = new Set(findNodes(file, ts.isIdentifier).map(({ text }) => text));
  const imports: Insertion[] = [];
  const code = item((name, module) => {
    const imported = localName(file, name, module);
    if (imported) return imported;
    // An app that had a cache before is likely to have a `cacheInterceptor` of its own.
    let local = name;
    for (let suffix = 2; taken.has(local); suffix++) local = `${name}${suffix}`;
    imports.push(importOf(file, local === name ? name : `${name} as ${local}`, module));
    return local;
  });

  const recorder = tree.beginUpdate(file.fileName);
  for (const { at, text } of [...imports, afterLast(list, code)]) recorder.insertLeft(at, text);
  tree.commitUpdate(recorder);
}

function importOf(file: ts.SourceFile, specifier: string, module: string): Insertion {
  const existing = bindingsOf(file, module).find(ts.isNamedImports);
  if (existing) return afterLast(existing.elements, specifier);
  // There is one, since the list belongs to a call of an imported function.
  const last = file.statements.filter(ts.isImportDeclaration).at(-1)!;
  const quote = last.moduleSpecifier.getText()[0];
  const newline = file.text.includes('\r\n') ? '\r\n' : '\n';
  const lineEnd = ts.getTrailingCommentRanges(file.text, last.end)?.at(-1)?.end ?? last.end;
  return { at: lineEnd, text: `${newline}import { ${specifier} } from ${quote}${module}${quote};` };
}

/** The item gets a line of its own if the one before it has. */
function afterLast(list: ts.NodeArray<ts.Node>, item: string): Insertion {
  const last = list.at(-1);
  if (!last) return { at: list.pos, text: item };
  const before = last.getFullText().slice(0, last.getLeadingTriviaWidth());
  return { at: last.end, text: `,${/\r?\n[ \t]*$/.exec(before)?.[0] ?? ' '}${item}` };
}
