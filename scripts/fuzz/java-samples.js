import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

export const JAVA_MADE = fileURLToPath(new URL('../../fixtures/java-made/', import.meta.url));

export function javaSample(name, facts) {
  return { name, data: readFileSync(JAVA_MADE + name), ...facts };
}
