// A reader passes the fields to a class's constructor, since users' code there may look at them. Most classes have no
// such code, and for those it is much cheaper to make a blank instance and set each field once.
import type { Class, Field, Fields } from './type.js';

/** The classes whose constructors are ours. */
export const OWN_CLASSES = new WeakSet<object>();

/** A word that a constructor needs, the sign of a private field, or an escape that could hide the word. */
const MAY_RUN_CODE = /constructor|#|\\u/;
/** What stands before an `=`: a name, with its dot if it has one, or the end of a quoted or computed name or a comment. */
const ASSIGNED = /(?:([.$\p{ID_Continue}]+)|["'\]/\n])[ \t]*=(?![=>])/gu;

export class Construction {
  canStartBlank = false;
  /** Runs Marshallable's constructor alone. */
  readonly blank: () => Fields;
  private isKnown = false;

  constructor(
    private readonly target: Class,
    root: Class,
    private readonly fields: readonly Field[],
  ) {
    // V8 compiles this inline for a rest parameter, and not for an empty array.
    this.blank = (...none) => Reflect.construct(root, none, target) as Fields;
  }

  /** Takes an instance that was made with its fields. A class field with a new name shows as a further property. */
  learnFrom(instance: Fields): Fields {
    if (this.isKnown) return instance;
    this.isKnown = true;
    const names = Reflect.ownKeys(instance);
    const hasOnlyFields =
      names.length === this.fields.length && this.fields.every(({ name }) => Object.hasOwn(instance, name));
    this.canStartBlank = hasOnlyFields && Object.isExtensible(instance) && runsNoCode(this.target, this.fields);
    return instance;
  }
}

function runsNoCode(type: object, fields: readonly Field[]): boolean {
  if (type === Function.prototype) return true;
  if (!OWN_CLASSES.has(type)) {
    const source = Function.prototype.toString.call(type);
    if (!source.startsWith('class') || MAY_RUN_CODE.test(source) || mayInitialise(source, fields)) return false;
  }
  return runsNoCode(Object.getPrototypeOf(type), fields);
}

/** A class field with the name of a declared field leaves no trace on the instance. A false alarm costs only speed. */
function mayInitialise(source: string, fields: readonly Field[]): boolean {
  const names = new Set(fields.map(({ name }) => name));
  return [...source.matchAll(ASSIGNED)].some(([, name]) => name === undefined || names.has(name));
}
