import { standsFor, type Type } from './type.js';
import { refusal } from './zod-calls.js';

/** The source of each getter that is being tried. One that makes a new schema at each call would be tried for ever. */
const beingTried = new Set<string>();

/** A type that is described at its first use, and also at once if it can be, so that a refusal comes early. */
export function lazyType(get: () => unknown, source: string, describe: (schema: unknown) => Type): Type {
  let described: Type | undefined;
  let isResolved = false;
  let isResolving = false;

  function resolve(): Type {
    if (isResolved) return described as Type;
    if (isResolving) throw refusal('a schema cannot be itself, with no object or array in between');
    isResolving = true;
    try {
      described ??= describe(get());
      visit(described);
      isResolved = true;
      return described;
    } finally {
      isResolving = false;
    }
  }

  if (!beingTried.has(source)) {
    beingTried.add(source);
    try {
      const schema = tryToGet(get);
      if (schema !== undefined) described = describe(schema);
    } finally {
      beingTried.delete(source);
    }
  }
  return { kind: 'lazy', resolve };
}

function visit(type: Type): void {
  standsFor(type).forEach(visit);
}

/** A getter that fails now may name something that is defined later. If not, it fails again at the first use. */
function tryToGet(get: () => unknown): unknown {
  try {
    return get();
  } catch {
    return undefined;
  }
}
