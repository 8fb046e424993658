"use strict";
// How well each K and C replicates, as a grid.

if (REPORT.replication.length) {
  const points = REPORT.replication;
  const rows = [null, ...C_VALUES.filter((c) => points.some((point) => point.c === c))];
  const at = (k, c) => points.find((point) => point.k === k && point.c === c);
  const grid = (value) => rows.map((c) => K_VALUES.map((k) => value(at(k, c))));
  const [x, y] = [K_VALUES.indexOf(CHOICE.k), rows.indexOf(CHOICE.c)];
  const cell = ({ rating, replicating }) =>
    (replicating === null ? rating.toFixed(2) : `<b>${Math.round(replicating)}</b><br><span style="font-size:10px">${rating.toFixed(2)}</span>`);
  new Figure("replication").show(() => ({
    traces: [{
      type: "heatmap", z: grid((point) => point.rating), zmin: 0, zmax: 1, xgap: 2, ygap: 2, showscale: false,
      colorscale: [[0, "#F3F5F7"], [REPORT.replicates - 0.01, "#FBE3CF"], [REPORT.replicates, "#D9EEE7"], [1, "#4FC2A0"]],
      text: grid(cell), texttemplate: "%{text}", textfont: { color: INK, size: 13 },
      hovertext: grid((point) => `± ${point.error.toFixed(2)}, from ${point.splits} splits<br>${percent(point.distance)} of a sample placed differently`), hoverinfo: "text",
    }],
    layout: {
      height: 46 * rows.length + 80,
      xaxis: axis("K: the number of subcommunities", { tickvals: range(K_VALUES.length), ticktext: K_VALUES, showgrid: false }),
      yaxis: axis("", { tickvals: range(rows.length), ticktext: rows.map((c) => nameOf(c)), showgrid: false }),
      shapes: [{ type: "rect", x0: x - 0.5, x1: x + 0.5, y0: y - 0.5, y1: y + 0.5, line: { color: INK, width: 3 } }],
    },
    note: "A K may rate below its neighbours: it forces two real subcommunities to merge, and each half picks another pair.",
    rows: () => [
      ["model", "k", "c", "replication", "standard-error", "splits", "total-variation", "replicating", "explained"],
      ...points.map((point) => [point.c === null ? "lda" : "ltn-lda", point.k, point.c, point.rating, point.error, point.splits, point.distance, point.replicating, point.explained]),
    ],
  }));
}
