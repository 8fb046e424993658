// List the text on a page that overlaps other text, is cut off, or is broken within a word.
() => {
  const [pieces, faults] = [[], []];
  const walker = document.createTreeWalker(document.querySelector("main"), NodeFilter.SHOW_TEXT);
  const rectsOf = (node, start, end) => {
    const range = new Range();
    range.setStart(node, start);
    range.setEnd(node, end);
    return [...range.getClientRects()].filter((rect) => rect.width > 1 && rect.height > 1);
  };
  while (walker.nextNode()) {
    const [node, owner] = [walker.currentNode, walker.currentNode.parentElement];
    const text = node.data.replaceAll("\u200b", "").trim();
    if (!text || owner.closest("select, noscript, style") || !owner.checkVisibility()) continue;
    const [svg, scroll] = [owner.closest("svg"), owner.closest(".scroll, .ids")];
    const frame = (svg ?? scroll ?? owner.closest(".card, main")).getBoundingClientRect();
    const where = owner.closest("[id]:not(svg *)")?.id ?? "";
    for (const rect of rectsOf(node, 0, node.length)) {
      const isOutside = rect.top < frame.top - 2 || rect.bottom > frame.bottom + 2;
      if (rect.left < frame.left - 2 || rect.right > frame.right + 2 || (svg && isOutside)) faults.push(`${where}: “${text}” is cut`);
      // What a table has scrolled away covers nothing.
      if (!(scroll && isOutside)) pieces.push({ rect, text, where, label: owner.closest("text") ?? node });
    }
    if (svg && /\w…\w/.test(text)) faults.push(`${where}: “${text}” is cut short`);
    for (const word of svg ? [] : node.data.matchAll(/[A-Za-z_]{2,}/g)) {
      if (rectsOf(node, word.index, word.index + word[0].length).length > 1) faults.push(`${where}: “${word[0]}” is broken`);
    }
  }
  pieces.sort((a, b) => a.rect.top - b.rect.top);
  pieces.forEach((one, at) => {
    for (const other of pieces.slice(at + 1, at + 400)) {
      const across = Math.min(one.rect.right, other.rect.right) - Math.max(one.rect.left, other.rect.left);
      const down = Math.min(one.rect.bottom, other.rect.bottom) - other.rect.top;
      if (one.label !== other.label && across > 1.5 && down > 1.5) faults.push(`${one.where}: “${one.text}” overlaps “${other.text}”`);
    }
  });
  return [...new Set(faults)];
}
