// The reader's focus and selection, which a browser drops when their elements are moved.

import { find } from "../parts/dom.js";

/** @returns {[Node, number, Node, number] | undefined} */
function selectedEnds() {
  const selection = getSelection();
  if (!selection?.anchorNode || !selection.focusNode || selection.isCollapsed) return undefined;
  return [selection.anchorNode, selection.anchorOffset, selection.focusNode, selection.focusOffset];
}

/**
 * @param {Node} node
 * @param {number} offset
 */
function isOnPage(node, offset) {
  return node.isConnected && offset <= (node.nodeValue ?? node.childNodes).length;
}

/**
 * Notes both, and returns a function that puts them back. If the focused element has gone by then,
 * the focus goes to its panel, or else to the heading.
 */
export function bookmark() {
  const focused = /** @type {HTMLElement | null} */ (document.activeElement);
  const panel = /** @type {HTMLElement | null} */ (focused?.closest(".panel"));
  const ends = selectedEnds();
  return () => {
    const target = [focused, panel, find("h1")].find((element) => element?.isConnected);
    if (target !== document.activeElement) target?.focus({ preventScroll: true });
    if (!ends || selectedEnds()?.every((end, i) => end === ends[i])) return;
    if (isOnPage(ends[0], ends[1]) && isOnPage(ends[2], ends[3]))
      getSelection()?.setBaseAndExtent(...ends);
  };
}
