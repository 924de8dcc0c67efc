import ts from 'typescript';

export const HTTP = '@angular/common/http';
export const LIBRARY = 'ngx-http-cache';

/** Every node below `root` that passes the test, in source order. */
export function findNodes<T extends ts.Node>(
  root: ts.Node,
  test: (node: ts.Node) => node is T,
): T[] {
  const found: T[] = [];
  const visit = (node: ts.Node): void => {
    if (test(node)) found.push(node);
    node.forEachChild(visit);
  };
  visit(root);
  return found;
}

/** What the file's imports of `module` bind, leaving out imports of types. */
export function bindingsOf(file: ts.SourceFile, module: string): ts.NamedImportBindings[] {
  return file.statements
    .filter(ts.isImportDeclaration)
    .filter(({ moduleSpecifier }) => (moduleSpecifier as ts.StringLiteral).text === module)
    .flatMap(
      ({ importClause }) => (!importClause?.isTypeOnly && importClause?.namedBindings) || [],
    );
}

/** How the file spells an export of `module`, if it imports it: as it is, renamed or `http.name`. */
export function localName(file: ts.SourceFile, name: string, module: string): string | undefined {
  for (const bindings of bindingsOf(file, module)) {
    if (ts.isNamespaceImport(bindings)) return `${bindings.name.text}.${name}`;
    const match = bindings.elements.find(
      (element) => !element.isTypeOnly && (element.propertyName ?? element.name).text === name,
    );
    if (match) return match.name.text;
  }
  return undefined;
}

/** Where the files use an export of `module`. Importing it is no use. */
export function findUses(files: ts.SourceFile[], name: string, module: string): ts.Node[] {
  return files.flatMap((file) => {
    const local = localName(file, name, module);
    if (!local) return [];
    return file.statements
      .filter((statement) => !ts.isImportDeclaration(statement))
      .flatMap((statement) => findNodes(statement, isReference))
      .filter((node) => node.getText() === local);
  });
}

/** Where the files call an export of `module`. */
export function findCalls(
  files: ts.SourceFile[],
  name: string,
  module: string,
): ts.CallExpression[] {
  return findUses(files, name, module)
    .map((use) => use.parent)
    .filter((parent) => isCallOf(parent, name, module));
}

export function isCallOf(node: ts.Node, name: string, module: string): node is ts.CallExpression {
  return (
    ts.isCallExpression(node) &&
    node.expression.getText() === localName(node.getSourceFile(), name, module)
  );
}

/** The calls that start an application, standalone or with an NgModule. */
export function findBootstraps(files: ts.SourceFile[]): ts.CallExpression[] {
  return [
    ...findCalls(files, 'bootstrapApplication', '@angular/platform-browser'),
    ...files.flatMap((file) => findNodes(file, ts.isCallExpression)).filter(isModuleBootstrap),
  ];
}

export function isModuleBootstrap({ expression }: ts.CallExpression): boolean {
  return ts.isPropertyAccessExpression(expression) && expression.name.text === 'bootstrapModule';
}

function isReference(node: ts.Node): node is ts.Identifier | ts.PropertyAccessExpression {
  return ts.isIdentifier(node) || ts.isPropertyAccessExpression(node);
}
