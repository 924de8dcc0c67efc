import { SchematicsException } from '@angular-devkit/schematics';
import type ts from 'typescript';

/** Says why the application is left as it is. `ngAdd` adds what to write by hand. */
export class CannotEdit extends SchematicsException {}

/** The file and line of a node, for a message. */
export function placeOf(node: ts.Node): string {
  return placeIn(node.getSourceFile(), node.getStart());
}

export function placeIn(file: ts.SourceFile, position: number): string {
  return `${file.fileName.slice(1)}:${file.getLineAndCharacterOfPosition(position).line + 1}`;
}
