import type { Tree } from '@angular-devkit/schematics';
import ts from 'typescript';
import { CannotEdit, placeOf } from './cannot-edit';
import { append, edit, type Insertion, type Use } from './edit';
import { declarationOf, injectorOf } from './references';
import type { Startup } from './startup-files';
import { findBootstraps, findCalls, isCallOf, isModuleBootstrap } from './symbols';

const CORE = '@angular/core';

/** The application's one call of a provider function, if it has any. */
export function findRootCall(
  startup: Startup,
  name: string,
  module: string,
): ts.CallExpression | undefined {
  const calls = findCalls(startup.files, name, module).filter(
    (call) => injectorOf(startup, call) === 'root',
  );
  return atMostOne(calls, `${name} is called`);
}

/**
 * Adds to the end of the application's providers. Angular's own `addRootProvider` will not do:
 * unless `providers` is an array literal, it writes a second one that replaces the first.
 */
export function addRootProvider(
  tree: Tree,
  startup: Startup,
  provider: (use: Use) => string,
): void {
  const bootstrap = findBootstrap(startup);
  const isStandalone = !isModuleBootstrap(bootstrap);
  if (isStandalone && bootstrap.arguments.length === 1) {
    edit(tree, bootstrap.getSourceFile(), (use) =>
      append(bootstrap.arguments, `{ providers: [${provider(use)}] }`),
    );
    return;
  }
  const config = objectOf(startup, bootstrap.arguments[isStandalone ? 1 : 0]);
  if (!config) throw new CannotEdit(`The providers for ${placeOf(bootstrap)} cannot be found.`);
  edit(tree, config.getSourceFile(), (use) => appendProvider(config, provider(use)));
}

function findBootstrap({ files }: Startup): ts.CallExpression {
  const call = atMostOne(findBootstraps(files), 'The application is bootstrapped');
  if (call) return call;
  throw new CannotEdit(
    `${files[0].fileName.slice(1)} leads to no bootstrapApplication or bootstrapModule.`,
  );
}

function atMostOne<T extends ts.Node>(nodes: T[], what: string): T | undefined {
  if (nodes.length < 2) return nodes[0];
  throw new CannotEdit(`${what} more than once: ${nodes.map(placeOf).join(', ')}.`);
}

/** The object literal behind an application config or an NgModule. */
function objectOf(startup: Startup, start?: ts.Node): ts.ObjectLiteralExpression | undefined {
  const steps = new Set([start]);
  for (const node of steps) {
    if (!node || ts.isObjectLiteralExpression(node)) return node;
    steps.add(stepInto(startup, node));
  }
  return undefined;
}

function stepInto(startup: Startup, node: ts.Node): ts.Node | undefined {
  if (isWrapper(node) || ts.isExportAssignment(node)) return node.expression;
  if (ts.isVariableDeclaration(node)) return node.initializer;
  if (ts.isIdentifier(node)) return declarationOf(startup, node);
  if (ts.isClassDeclaration(node)) {
    const decorators = ts.getDecorators(node)?.map(({ expression }) => expression);
    return decorators?.find((call) => isCallOf(call, 'NgModule', CORE))?.arguments[0];
  }
  return isCallOf(node, 'mergeApplicationConfig', CORE) ? node.arguments.at(-1) : undefined;
}

function isWrapper(
  node: ts.Node,
): node is ts.AsExpression | ts.SatisfiesExpression | ts.ParenthesizedExpression {
  return (
    ts.isAsExpression(node) || ts.isSatisfiesExpression(node) || ts.isParenthesizedExpression(node)
  );
}

function appendProvider({ properties }: ts.ObjectLiteralExpression, provider: string): Insertion[] {
  const member = properties
    .filter(({ name }) => !name || /^['"]?providers['"]?$/.test(name.getText()))
    .at(-1);
  if (!member) return append(properties, `providers: [${provider}]`);
  if (ts.isShorthandPropertyAssignment(member)) {
    return [{ at: member.end, text: `: [...providers, ${provider}]` }];
  }
  if (!ts.isPropertyAssignment(member)) {
    throw new CannotEdit(`A new list of providers could replace those from ${placeOf(member)}.`);
  }

  let list = member.initializer;
  while (isWrapper(list)) list = list.expression;
  if (ts.isArrayLiteralExpression(list)) return append(list.elements, provider);
  // A list that is kept elsewhere may have other users, such as tests.
  return [
    { at: member.initializer.getStart(), text: '[...' },
    { at: member.initializer.end, text: `, ${provider}]` },
  ];
}
