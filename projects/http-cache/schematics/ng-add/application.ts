import { SchematicsException, type Tree } from '@angular-devkit/schematics';
import { readWorkspace } from '@schematics/angular/utility';
import ts from 'typescript';

export interface Application {
  readonly name: string;
  readonly main: string;
  readonly tsConfig: string;
  readonly rendersOnServer: boolean;
  /** The major version of Angular. */
  readonly angular: number;
}

/** The application of that name or, without a name, the only one in the workspace. */
export async function findApplication(tree: Tree, chosen?: string): Promise<Application> {
  const { projects } = await readWorkspace(tree);
  const applications = [...projects].filter(
    ([, project]) => project.extensions['projectType'] === 'application',
  );
  const matches = applications.filter(([name]) => !chosen || name === chosen);
  if (matches.length !== 1) {
    const names = applications.map(([name]) => name).join(', ') || 'none';
    throw new SchematicsException(
      `Name an application with --project. The workspace has: ${names}.`,
    );
  }

  const [[name, { root, sourceRoot = `${root}/src`, targets }]] = matches;
  const options = targets.get('build')?.options ?? {};
  return {
    name,
    main: absolute(options['browser'] ?? options['main'] ?? `${sourceRoot}/main.ts`),
    tsConfig: absolute(options['tsConfig'] ?? 'tsconfig.json'),
    rendersOnServer: Boolean(options['server']) || targets.has('server'),
    angular: Number(/"@angular\/core":\s*"\D*(\d+)/.exec(tree.readText('/package.json'))?.[1]),
  };
}

/**
 * The application's own files that load when it starts. Following the imports of the main file
 * leaves out tests, the server's configuration and lazy routes.
 */
export function startupFiles(tree: Tree, { main, tsConfig }: Application): ts.SourceFile[] {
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

  const files: ts.SourceFile[] = [];
  const paths = new Set([main]);
  for (const path of paths) {
    const file = ts.createSourceFile(path, tree.readText(path), ts.ScriptTarget.Latest, true);
    files.push(file);
    for (const specifier of importedModules(file)) {
      const { resolvedModule } = ts.resolveModuleName(specifier, path, options, host);
      if (resolvedModule?.extension === ts.Extension.Ts) paths.add(resolvedModule.resolvedFileName);
    }
  }
  return files;
}

function importedModules(file: ts.SourceFile): string[] {
  return file.statements.flatMap((statement) => {
    const isImport = ts.isImportDeclaration(statement) || ts.isExportDeclaration(statement);
    const specifier = isImport && statement.moduleSpecifier;
    return specifier && ts.isStringLiteral(specifier) ? specifier.text : [];
  });
}

function isFile(tree: Tree, path: string): boolean {
  try {
    return tree.get(path) !== null;
  } catch {
    // A tree throws for a folder, and the resolver asks about paths that may be either.
    return false;
  }
}

function absolute(path: unknown): string {
  return `/${path}`.replace(/^(\.?\/)+/, '/');
}
