// Lets wires take zod schemas. Each entry point imports this for its effect.
import '../wire/all-parts.js';
import { setSchemaCompiler } from '../wire/codec.js';
import { compileSchema } from './compile.js';

setSchemaCompiler(compileSchema);
