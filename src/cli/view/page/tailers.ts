import type { OpenState } from '../protocol.js';
import { byId, element, figure, percent, setText } from './dom.js';

/** Lists the named tailers. Their buttons are reused, so that one keeps the focus while its figures change. */
export function showTailers({ tailers, count }: OpenState, onSeek: (label: string) => void): void {
  const list = byId('tailer-list');
  if (list.querySelectorAll('button').length !== tailers.length || list.childElementCount === 0)
    list.replaceChildren(
      ...(tailers.length > 0 ? tailers.map(createButton) : [element('p', '', 'This queue has none.')]),
    );
  for (const [at, { name, label, position, behind }] of tailers.entries()) {
    const button = list.children[at] as HTMLElement;
    setText(button.children[0], name);
    setText(button.children[1], behind === 0 ? 'up to date' : `${figure(behind)} behind`);
    button.style.setProperty('--read', behind === 0 ? '100%' : percent(position, count));
    button.title = `${name} reads ${label} next`;
    button.onclick = () => onSeek(label);
  }
}

function createButton(): HTMLElement {
  return element('button', 'tailer', ...['name', 'amount', 'gauge'].map((part) => element('span', part)));
}
