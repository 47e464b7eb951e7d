import { guessedMethods, schemalessMethods } from '../methods/schemaless-methods.js';
import type { Subject } from '../testing/transcript.js';
import type { Variations } from '../testing/variations.js';
import { importModule, UsageError } from './io.js';

export interface HandlerModule extends Pick<Subject, 'methods' | 'outputMethods' | 'createHandler'> {
  /** False where the module exports the handler itself, which has nowhere to write. */
  readonly takesOutput: boolean;
  readonly variations: Variations | undefined;
}

export async function importHandler(path: string): Promise<HandlerModule> {
  const { default: exported, ...named } = await importModule(path);
  const {
    methods = guessedMethods(),
    outputMethods = schemalessMethods(),
    variations,
  } = named as Partial<HandlerModule>;

  async function createHandler(out: object): Promise<unknown> {
    let handler = exported;
    if (typeof exported === 'function')
      handler = exported.prototype ? Reflect.construct(exported, [out]) : exported(out);
    handler = await handler;
    if (typeof handler === 'object' && handler !== null) return handler;
    throw new UsageError(
      "the handler module's default export must be an object, a class, or a function that makes one",
    );
  }

  return { methods, outputMethods, createHandler, variations, takesOutput: typeof exported === 'function' };
}
