import ts from 'typescript';
import type { Startup } from './startup-files';
import { findBootstraps, findNodes, findUses } from './symbols';

/** The declaration that a name refers to, through imports and barrels. */
export function declarationOf({ checker }: Startup, name: ts.Node): ts.Declaration | undefined {
  const symbol = ts.isShorthandPropertyAssignment(name.parent)
    ? checker.getShorthandAssignmentValueSymbol(name.parent)
    : checker.getSymbolAtLocation(name);
  const isAlias = symbol && symbol.flags & ts.SymbolFlags.Alias;
  return (isAlias ? checker.getAliasedSymbol(symbol) : symbol)?.declarations?.[0];
}

/**
 * Whose providers the node ends up in: the application's, only those of routes, or nobody's, as
 * with a test helper that a barrel exports.
 */
export function injectorOf(startup: Startup, node: ts.Node): 'root' | 'route' | undefined {
  let injector: 'route' | undefined;
  const places = new Set([node]);
  for (const place of places) {
    if (ts.findAncestor(place, isRoute)) {
      injector = 'route';
      continue;
    }
    const holder = ts.findAncestor(place, isTopLevelDeclaration);
    if (!holder) return 'root';
    if (findBootstraps([holder.getSourceFile()]).some((call) => isInside(call, holder)))
      return 'root';
    const references = referencesTo(startup, holder);
    // What takes the result of an `import()` cannot be traced.
    if (!references.length && startup.entries.includes(holder.getSourceFile())) return 'root';
    for (const reference of references) places.add(reference);
  }
  return injector;
}

/** Where an export of `module` is used for the application's own providers. */
export function rootUses(startup: Startup, name: string, module: string): ts.Node[] {
  return findUses(startup.files, name, module).filter((use) => injectorOf(startup, use) === 'root');
}

function referencesTo(startup: Startup, holder: ts.Node): ts.Identifier[] {
  const own = ts.getNameOfDeclaration(holder as ts.Declaration)!;
  // An overloaded function has several declarations, and is known by the first.
  const declaration = declarationOf(startup, own);
  // To look up a member is to infer types, which is slow in a large application.
  const isOtherMember = ({ parent, text }: ts.Identifier): boolean =>
    text !== own.getText() && ts.isPropertyAccessExpression(parent) && parent.name.text === text;
  return startup.files
    .flatMap((file) => file.statements)
    .filter((statement) => !ts.isImportDeclaration(statement) && !ts.isExportDeclaration(statement))
    .flatMap((statement) => findNodes(statement, ts.isIdentifier))
    .filter((name) => !isOtherMember(name) && !isInside(name, holder))
    .filter((name) => declarationOf(startup, name) === declaration);
}

export function isInside(node: ts.Node, holder: ts.Node): boolean {
  return ts.findAncestor(node, (ancestor) => ancestor === holder) !== undefined;
}

function isTopLevelDeclaration(node: ts.Node): boolean {
  if (ts.isVariableDeclaration(node)) {
    return ts.isIdentifier(node.name) && ts.isSourceFile(node.parent.parent.parent);
  }
  const isNamed = (ts.isFunctionDeclaration(node) || ts.isClassDeclaration(node)) && !!node.name;
  return isNamed && ts.isSourceFile(node.parent);
}

function isRoute(node: ts.Node): boolean {
  if (!ts.isObjectLiteralExpression(node)) return false;
  const names = node.properties.map(({ name }) => name?.getText());
  return names.includes('providers') && (names.includes('path') || names.includes('matcher'));
}
