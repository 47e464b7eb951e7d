// Floats as Java's text wires spell them, but always with enough digits to be exact.
import { printedFloat32 } from '../scalars/numbers.js';

const LARGEST_INT32 = 0x7fff_ffff;

export function spellFloat64(value: number): string {
  const size = Math.abs(value);
  if (size >= 1e3 && size < 1e15) {
    if (value % 1e6 === 0) return `${value / 1e6}E6`;
    if (value % 1e3 === 0 && size / 1e3 <= LARGEST_INT32) return `${value / 1e3}E3`;
  }
  return spell(value, 1e15);
}

export function spellFloat32(value: number): string {
  return spell(printedFloat32(value), 1e7);
}

function spell(value: number, exponentFrom: number): string {
  if (value === 0) return Object.is(value, -0) ? '-0.0' : '0.0';
  if (!Number.isFinite(value)) return String(value);
  const size = Math.abs(value);
  if (size >= 1e-3 && size < exponentFrom) return Number.isInteger(value) ? `${value}.0` : String(value);
  const [digits, exponent] = value.toExponential().split('e');
  return `${digits.includes('.') ? digits : `${digits}.0`}E${Number(exponent)}`;
}
