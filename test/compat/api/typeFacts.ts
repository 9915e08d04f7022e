import ts from 'typescript';

const printer = ts.createPrinter({ removeComments: true });
const blank = ts.createSourceFile('', '', ts.ScriptTarget.Latest);

export function print(node: ts.Node): string {
  return printer.printNode(ts.EmitHint.Unspecified, node, node.getSourceFile() ?? blank).replace(/\s+/g, ' ');
}

/** A member's type, with a line of its own for each nested member and each word, so that adding one changes no line. */
export function typeFacts(path: string, optional: boolean, type: ts.TypeNode): string[] {
  const nested: string[] = [];
  const simple = simplify(type) as ts.TypeNode;
  const alternatives = (ts.isUnionTypeNode(simple) ? simple.types : [simple]).map(print);
  const isWord = (text: string) => text.startsWith("'");
  const others = alternatives.filter((text) => !isWord(text) && !(optional && text === 'undefined')).join(' | ');
  const own = [...alternatives.filter(isWord), others].filter(Boolean);
  return [...own.map((text) => `${path}${optional ? '?' : ''}: ${text}`), ...nested];

  function simplify(node: ts.Node): ts.Node {
    if (ts.isTypeLiteralNode(node) && node.members.every(ts.isPropertySignature)) {
      for (const { name, questionToken, type } of node.members) {
        nested.push(...typeFacts(`${path}.${print(name)}`, questionToken !== undefined, type!));
      }
      return ts.factory.createKeywordTypeNode(ts.SyntaxKind.ObjectKeyword);
    }
    const visited = ts.visitEachChild(node, simplify, undefined);
    if (!ts.isUnionTypeNode(visited)) return visited;
    // The compiler orders a union as it first met the members, which no release should be held to.
    return ts.factory.createUnionTypeNode(visited.types.toSorted((a, b) => (print(a) < print(b) ? -1 : 1)));
  }
}
