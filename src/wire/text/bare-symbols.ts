// Java leaves the text of a Base85 long unquoted even where it starts as YAML's syntax does: `symbol: *ab,`.
import { decodeLatin1 } from '../../bytes/utf8.js';
import type { Scanner } from '../tape/scanner.js';

/** Up to ten symbols, and then the end of the field. `&a b` is left to YAML, as an anchor and its value. */
const BARE_SYMBOLS = /^(?:(?:[@%>*]|&(?= ))[\w.;<=>?@$%&()*+/ -]{0,9}|&[\w.;<=>?@$%&()*+/-]{0,9})(?=,|\s*\})/;
const LOOKAHEAD = 200;

export class BareSymbols {
  /** Each anchor and alias of the document, with its `&` or `*`. */
  private marks: Set<string> | undefined;
  private readonly start: number;

  /** @param scanner at the start of a document */
  constructor(private readonly scanner: Scanner) {
    this.start = scanner.at;
  }

  /** Consumes the value of a field inside braces, if it cannot be meant as YAML. */
  take(): string | undefined {
    const { scanner } = this;
    const ahead = decodeLatin1(scanner.data, scanner.at, Math.min(scanner.end, scanner.at + LOOKAHEAD));
    const text = BARE_SYMBOLS.exec(ahead)?.[0].trimEnd();
    if (text === undefined || this.hasPartner(text)) return undefined;
    scanner.at += text.length;
    return text;
  }

  private hasPartner(text: string): boolean {
    const partner = { '&': '*', '*': '&' }[text[0]];
    if (partner === undefined) return false;
    const { data, end } = this.scanner;
    this.marks ??= new Set(decodeLatin1(data, this.start, end).match(/(?<![^\s,[{])[&*][^\s,[\]{}]+/g));
    return this.marks.has(partner + text.slice(1));
  }
}
