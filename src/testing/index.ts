import '../marshal/install.js';

export { type HandlerTest, testHandler, testVariations, type VariationsTest } from './handler-test.js';
export type { Variations } from './variations.js';
