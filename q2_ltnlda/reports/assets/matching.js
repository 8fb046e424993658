"use strict";
// Models of different studies: which have each subcommunity, and its members in each.

const NAME_FIELDS = [...document.querySelectorAll("#names input")];
const modelName = (model) => NAME_FIELDS[model].value;
const LINE_HEIGHT = 17;
// Room for a family that is marked as unresolved, beside its share.
const LEAST_PANEL_WIDTH = 260;
const BANDS = [
  ...REPORT.matches.map(({ cards, similarity }, at) => ({ cards, match: at + 1, title: `<b>Match ${at + 1}</b>: similarity ${similarity}` })),
  { cards: REPORT.between, match: "", title: "<b>Between matches</b>" },
  { cards: REPORT.unmatched, match: "", title: "<b>In only one model</b>" },
].filter((each) => each.cards.length);

function withNames(figure) {
  for (const field of NAME_FIELDS) field.addEventListener("change", () => figure.draw());
  return figure;
}

function textTrace(labels, textposition) {
  const [x, y, text] = ["x", "y", "text"].map((key) => labels.map((label) => label[key]));
  return { x, y, text, textposition, mode: "text", hoverinfo: "skip", cliponaxis: false };
}

// Give each card a column and a first line. With a column for each model, a split is stacked in it.
function placeCards(columns, linesOf) {
  const isAligned = columns === NAME_FIELDS.length;
  let top = 0;
  const bands = BANDS.map((each) => {
    const start = top;
    const next = range(columns).map(() => start + 1.4);
    const height = Math.max(...each.cards.map(linesOf)) + 0.4;
    const placed = each.cards.map((card, at) => {
      const column = isAligned ? card.model : at % columns;
      next[column] += height;
      return { card, column, line: next[column] - height };
    });
    top = Math.max(...next) + 0.2;
    return { ...each, start, placed };
  });
  return { bands, lines: top, isAligned };
}

withFigure("matches", (figure) => withNames(figure).show(() => {
  const width = figure.plot.clientWidth - 20;
  const columns = Math.max(Math.min(NAME_FIELDS.length, Math.floor(width / LEAST_PANEL_WIDTH)), 1);
  const letters = Math.floor(width / columns / 7.2);
  const headingOf = (card) => [
    ...(columns < NAME_FIELDS.length ? [plain(clip(modelName(card.model), letters))] : []),
    ...(titleOf(card, letters - 2) + (card.kind === "local" ? " (local)" : "")).split("<br>").map((line) => `<b>${line}</b>`),
  ];
  const { bands, lines, isAligned } = placeCards(columns, (card) => headingOf(card).length + card.members.length);
  const [left, right, bars] = [bands.map(({ start, title }) => ({ x: 0, y: start + 0.3, text: title })), [], []];
  for (const { card, column, line } of bands.flatMap((each) => each.placed)) {
    const heading = headingOf(card);
    left.push(...heading.map((text, at) => ({ x: column + 0.01, y: line + at, text })));
    card.members.forEach(([name, share], at) => {
      const y = line + heading.length + at;
      left.push({ x: column + 0.02, y, text: taxon(clip(name, letters - 4), letters - 8, true) });
      right.push({ x: column + 0.92, y, text: share < 0.005 ? "&lt;1%" : `${Math.round(100 * share)}%` });
      bars.push({ base: column + 0.01, x: 0.91 * share, y, colour: card.colour });
    });
  }
  const marks = bands.flatMap((each) => each.placed).map(({ card, column, line }) => ({
    type: "line", x0: column, x1: column, y0: line - 0.4, y1: line + headingOf(card).length + card.members.length - 0.55, line: { color: card.colour, width: 5 },
  }));
  const rules = bands.map(({ start }) => ({ type: "line", x0: 0, x1: columns, y0: start - 0.4, y1: start - 0.4, line: { color: "#8a939c", width: 1 } }));
  const [base, x, y] = ["base", "x", "y"].map((key) => bars.map((bar) => bar[key]));
  const headings = isAligned ? REPORT.models.map(({ kind }, at) => ({ x: at, y: -1.3, text: `<b>${plain(clip(modelName(at), letters - 14))}</b> (${kind})` })) : [];
  return {
    traces: [
      { type: "bar", orientation: "h", base, x, y, width: 0.86, marker: { color: bars.map((bar) => translucent(bar.colour, 0.4)) }, hoverinfo: "skip" },
      textTrace([...headings, ...left], "middle right"),
      textTrace(right, "middle left"),
    ],
    layout: {
      height: LINE_HEIGHT * (lines + 2), margin: { l: 10, r: 10, t: 4, b: 4 }, showlegend: false, shapes: [...rules, ...marks],
      xaxis: { visible: false, fixedrange: true, range: [-0.02, columns] },
      yaxis: { visible: false, fixedrange: true, range: [lines - 0.6, isAligned ? -2 : -0.6] },
    },
    rows: () => [
      ["match", "model", "subcommunity", "name", "member", "share"],
      ...BANDS.flatMap(({ cards, match }) => cards.flatMap((card) => card.members.map((member) => [match, modelName(card.model), card.id, card.name, ...member]))),
    ],
  };
}));

withFigure("lineup", (figure) => withNames(figure).show(() => {
  const dots = REPORT.matches.flatMap(({ cards }, y) => cards.map((card) => {
    const parts = cards.filter((other) => other.model === card.model);
    return { card, y, x: card.model + (0.8 / Math.max(parts.length, 3)) * (parts.indexOf(card) - (parts.length - 1) / 2) };
  }));
  const isDark = (hex) => [[1, 0.3], [3, 0.59], [5, 0.11]].reduce((sum, [at, weight]) => sum + weight * parseInt(hex.slice(at, at + 2), 16), 0) < 130;
  const names = REPORT.matches.map(({ cards }, at) => `Match ${at + 1}: ${titleOf({ ...cards[0], title: clip(cards[0].name, 44) }, 30, true)}`);
  const models = range(NAME_FIELDS.length);
  const { ticks, extra } = ticksAt(models, models.map(modelName), models.length, figure.plot.clientWidth - 300);
  return {
    traces: [{
      x: dots.map((dot) => dot.x), y: dots.map((dot) => dot.y), mode: "markers+text", text: dots.map(({ card }) => card.number),
      marker: { size: 22, color: dots.map(({ card }) => card.colour) }, textfont: { color: dots.map(({ card }) => (isDark(card.colour) ? "#fff" : INK)) },
      hovertext: dots.map(({ card }) => titleOf(card)), hoverinfo: "text",
    }],
    layout: {
      height: 28 * names.length + 60 + extra, margin: { l: 60, r: 24, t: 30 + extra, b: 10 },
      xaxis: axis("", { ...ticks, side: "top", range: [-0.5, models.length - 0.5], showgrid: false }),
      yaxis: axis("", { tickvals: range(names.length), ticktext: names, range: [names.length - 0.5, -0.5], showline: false, ticksuffix: " " }),
    },
    rows: () => [["match", "model", "subcommunity", "name"], ...dots.map(({ card, y }) => [y + 1, modelName(card.model), card.id, card.name])],
  };
}));
