import { SchematicsException, type Tree } from '@angular-devkit/schematics';
import { readWorkspace } from '@schematics/angular/utility';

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
    angular: angularVersion(tree),
  };
}

/** The installed version comes first, since a range may be `catalog:` or `latest`. */
function angularVersion(tree: Tree): number {
  const read = (path: string): string => tree.read(path)?.toString() ?? '';
  const match =
    /"version":\s*"(\d+)/.exec(read('/node_modules/@angular/core/package.json')) ??
    /"@angular\/core":\s*"[^\d"]*(\d+)/.exec(read('/package.json'));
  return Number(match?.[1]);
}

function absolute(path: unknown): string {
  return `/${path}`.replace(/^(\.?\/)+/, '/');
}
