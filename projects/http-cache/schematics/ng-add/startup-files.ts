import type { Tree } from '@angular-devkit/schematics';
import ts from 'typescript';
import type { Application } from './application';
import { CannotEdit, placeIn } from './cannot-edit';
import { findNodes } from './symbols';

export interface Startup {
  /** The application's own files that load when it starts. */
  readonly files: ts.SourceFile[];
  /** The main file, and those that it loads with `import()`. */
  readonly entries: ts.SourceFile[];
  readonly checker: ts.TypeChecker;
}

/** Follows the imports of the main file, which leaves out tests, the server and lazy routes. */
export function readStartup(tree: Tree, { main, tsConfig }: Application): Startup {
  const host: ts.ParseConfigFileHost = {
    useCaseSensitiveFileNames: true,
    getCurrentDirectory: () => '/',
    fileExists: (path) => !path.includes('/node_modules/') && isFile(tree, path),
    readFile: (path) => (isFile(tree, path) ? tree.readText(path) : undefined),
    readDirectory: () => [],
    // Without its tsconfig, only path aliases go unresolved.
    onUnRecoverableConfigFileDiagnostic: () => undefined,
  };
  const options = ts.getParsedCommandLineOfConfigFile(tsConfig, {}, host)?.options ?? {};
  const resolve = (specifiers: (ts.Expression | undefined)[], from: string): string[] =>
    specifiers.flatMap((specifier) => {
      if (!specifier || !ts.isStringLiteralLike(specifier)) return [];
      const { resolvedModule } = ts.resolveModuleName(specifier.text, from, options, host);
      return resolvedModule?.extension === ts.Extension.Ts ? resolvedModule.resolvedFileName : [];
    });

  const entries = [main, ...resolve(dynamicImports(parse(tree, main)), main)];
  const files = new Map<string, ts.SourceFile>();
  const paths = new Set(entries);
  for (const path of paths) {
    const file = parse(tree, path);
    files.set(path, file);
    for (const imported of resolve(staticImports(file), path)) paths.add(imported);
  }

  const program = createProgram(files, options, host);
  const [fault] = program.getSyntacticDiagnostics();
  if (fault) throw new CannotEdit(`${placeIn(fault.file, fault.start)} has a syntax error.`);
  return {
    files: [...files.values()],
    entries: entries.map((path) => files.get(path)!),
    checker: program.getTypeChecker(),
  };
}

/** It has no libraries, so it can tell what a name refers to, and nothing of types. */
function createProgram(
  files: ReadonlyMap<string, ts.SourceFile>,
  options: ts.CompilerOptions,
  { fileExists, readFile, getCurrentDirectory }: ts.ParseConfigFileHost,
): ts.Program {
  return ts.createProgram(
    [...files.keys()],
    { ...options, noLib: true, types: [] },
    {
      fileExists,
      readFile,
      getCurrentDirectory,
      getSourceFile: (path) => files.get(path),
      getCanonicalFileName: (path) => path,
      useCaseSensitiveFileNames: () => true,
      getDefaultLibFileName: () => 'lib.d.ts',
      getNewLine: () => '\n',
      writeFile: () => undefined,
    },
  );
}

function parse(tree: Tree, path: string): ts.SourceFile {
  try {
    return ts.createSourceFile(path, tree.readText(path), ts.ScriptTarget.Latest, true);
  } catch {
    throw new CannotEdit(`${path.slice(1)} ${isFile(tree, path) ? 'is not UTF-8' : 'is missing'}.`);
  }
}

function staticImports(file: ts.SourceFile): (ts.Expression | undefined)[] {
  return file.statements
    .filter((statement) => ts.isImportDeclaration(statement) || ts.isExportDeclaration(statement))
    .map(({ moduleSpecifier }) => moduleSpecifier);
}

/** Such as the `import('./bootstrap')` of an app that first loads its settings or its remotes. */
function dynamicImports(file: ts.SourceFile): ts.Expression[] {
  const isLazyRoute = (node: ts.Node): boolean =>
    ts.isPropertyAssignment(node) && /^load(Children|Component)$/.test(node.name.getText());
  return findNodes(file, ts.isCallExpression)
    .filter(({ expression }) => expression.kind === ts.SyntaxKind.ImportKeyword)
    .filter((call) => !ts.findAncestor(call, isLazyRoute))
    .map((call) => call.arguments[0]);
}

function isFile(tree: Tree, path: string): boolean {
  try {
    return tree.get(path) !== null;
  } catch {
    // A tree throws for a folder, and the resolver asks about paths that may be either.
    return false;
  }
}
