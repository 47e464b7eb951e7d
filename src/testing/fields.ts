// Finds the fields of a message with no schema, and rewrites the message with one of them changed.

import { joinPath } from '../bytes/wire-error.js';
import { isHistoryEvent } from '../methods/history-codec.js';
import type { KeptDocument } from '../methods/kept-document.js';
import { copyDocument } from '../wire/copy.js';
import type { FormatReader, Scalar, ScalarKind } from '../wire/format.js';
import { anyCodec } from '../wire/schemaless/write.js';
import { buildNode, TreeBuilder, type TreeNode, writeChildren } from '../wire/tree.js';
import { BinaryWire, TextWire } from '../wire/wires.js';

interface Field {
  /** Such as `reserve.seats` or `cancel[1]`. */
  readonly path: string;
  /** False for an event's whole value, and for an item of a list. */
  readonly canDrop: boolean;
  dropped(): KeptDocument;
  overridden(value: unknown): KeptDocument;
}

/** Keeps each number's spelling, since a schema may read `1.10` or `007` as text. */
class SpellingBuilder extends TreeBuilder {
  constructor(
    isText: boolean,
    private readonly reader: FormatReader,
  ) {
    super(isText);
  }

  override scalar(kind: ScalarKind, value: Scalar): void {
    super.scalar(kind, value, /^(?:integer|float|bool)$/.test(kind) ? this.reader.source : undefined);
  }
}

export function* fieldsOf(message: KeptDocument): Generator<Field> {
  const { reader, writer } = message().format;
  const { isText } = writer;
  const builder = new SpellingBuilder(isText, reader);
  copyDocument(reader, builder, 'repeatable');
  const root = builder.take();

  const rewritten =
    (target: TreeNode, replacements: TreeNode[]): KeptDocument =>
    () => {
      const wire = isText ? new TextWire() : new BinaryWire();
      writeChildren(wire.format.writer, replace(root, target, replacements));
      return wire;
    };

  function* walk(node: TreeNode, path: string, canDrop: boolean): Generator<Field> {
    yield {
      path,
      canDrop,
      dropped: () => rewritten(node, []),
      overridden: (value) =>
        rewritten(node, [{ ...buildNode((sink) => anyCodec.write(sink, value), isText), key: node.key }]),
    };
    for (const [index, child] of node.children.entries()) {
      const step = joinPath(child.key === undefined ? index : String(child.key), '');
      yield* walk(child, step.startsWith('[') ? path + step : `${path}.${step}`, child.key !== undefined);
    }
  }

  for (const event of root.children) {
    const name = String(event.key);
    if (event.key !== undefined && !isHistoryEvent(name)) yield* walk(event, joinPath(name, ''), false);
  }
}

function replace(node: TreeNode, target: TreeNode, replacements: TreeNode[]): TreeNode {
  const children = node.children.flatMap((child) =>
    child === target ? replacements : [replace(child, target, replacements)],
  );
  return { ...node, children };
}
