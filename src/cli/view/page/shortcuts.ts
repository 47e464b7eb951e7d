import type { MessageList } from './message-list.js';

/** Binds single keys, wherever they would not be typing or scrolling something else. */
export function bindShortcuts(list: MessageList, actions: ReadonlyMap<string, () => void>): void {
  document.addEventListener('keydown', (event) => {
    const { key, ctrlKey, metaKey, altKey } = event;
    const target = event.target as HTMLElement;
    if (key === 'Escape') {
      // In a search field it would also wipe the text.
      if (target.matches('input')) event.preventDefault();
      list.focus();
    }
    if (ctrlKey || metaKey || altKey || target.matches('.field input')) return;
    const action = actions.get(key);
    const scrollsPane = key.length > 1 && target.matches('.pane');
    action?.();
    if (action !== undefined || (!scrollsPane && list.press(key))) event.preventDefault();
  });
}
