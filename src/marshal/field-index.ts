// Which field a name in the data means: by its own name, by a former one, or by the number of either.
import { fieldNumber } from '../wire/keys.js';
import { type Field, namesOfField } from './type.js';
import { refusal } from './zod-calls.js';

const AMBIGUOUS = -1;

export class FieldIndex {
  private readonly byName = new Map<string, number>();
  private readonly byNumber = new Map<string, number>();

  constructor(fields: readonly Field[]) {
    fields.forEach((field, index) => {
      for (const name of namesOfField(field)) {
        this.byName.set(name, index);
        const number = String(fieldNumber(name));
        this.byNumber.set(number, (this.byNumber.get(number) ?? index) === index ? index : AMBIGUOUS);
      }
    });
  }

  find(name: string, isNumeric = false): number | undefined {
    const index = this.byName.get(name) ?? (isNumeric ? this.byNumber.get(name) : undefined);
    if (index === AMBIGUOUS) throw refusal(`the names of two fields have the number ${name}; rename one`);
    return index;
  }
}
