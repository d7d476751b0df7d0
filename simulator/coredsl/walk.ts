/** Goes through a syntax tree. */

import type * as syntax from './syntax';

export type SyntaxNode = syntax.Statement | syntax.Expression | syntax.Declaration | syntax.Type | syntax.Attribute;

/** In the order in which they are written. */
export function childrenOf(node: SyntaxNode): SyntaxNode[] {
  return partsOf(node).filter((part) => typeof part === 'object');
}

/** A node and all below it. */
export function nodesIn(root: SyntaxNode): SyntaxNode[] {
  const nodes = [root];
  for (const node of nodes) for (const child of childrenOf(node)) nodes.push(child);
  return nodes;
}

function partsOf(node: SyntaxNode): readonly (SyntaxNode | number | undefined)[] {
  switch (node.kind) {
    case 'block':
      return node.statements;
    case 'expression':
      return [node.expression];
    case 'declarations':
      return node.declarations;
    case 'declaration':
      return [node.type, node.length, node.lanes, ...node.attributes, ...node.initialValues];
    case 'if':
    case 'conditional':
      return [node.condition, node.whenTrue, node.whenFalse];
    case 'loop':
      return [...node.start, node.condition, ...node.advance, node.body];
    case 'switch':
      return [node.subject, ...node.sections.flatMap(({ label, body }) => [label, ...body])];
    case 'return':
      return [node.value];
    case 'index':
      return [node.target, node.index, node.end];
    case 'call':
    case 'attribute':
      return node.arguments;
    case 'assignment':
      return [node.target, node.value];
    case 'unary':
      return [node.operand];
    case 'binary':
      return [node.left, node.right];
    case 'cast':
      return [node.type, node.operand];
    case 'size':
      return [node.of];
    case 'integer':
      return [node.width];
    default:
      return [];
  }
}
