"use strict";
// Cross-validated perplexity over C and over K.

const { points: POINTS, recommended: CHOICE } = REPORT;
const distinct = (name) => [...new Set(POINTS.map((point) => point[name]))].filter((value) => value !== null).sort((a, b) => a - b);
const [K_VALUES, C_VALUES] = [distinct("k"), distinct("c")];
const nameOf = (c) => (c === null ? "Plain LDA" : c ? `LTN-LDA, C = ${c}` : "LTN-LDA");
const isChosen = (point) => point.k === CHOICE.k && point.c === CHOICE.c;

function curve(points, x, name, line) {
  return {
    x: points.map(x), y: points.map((point) => point.perplexity), name, line, mode: "lines+markers", hoverinfo: "y+name",
    error_y: { array: points.map((point) => point.error), thickness: 1, width: 3, color: translucent(line.color, 0.6) },
  };
}

function describeCurves(points, curves, x, xaxis) {
  const marker = { symbol: "circle-open", size: 22, color: INK, line: { width: 2.5 } };
  const chosen = points.filter(isChosen);
  const ring = { x: chosen.map(x), y: chosen.map((point) => point.perplexity), mode: "markers", name: "Recommended", marker, hoverinfo: "skip" };
  return {
    traces: [...curves, ring],
    layout: { height: 400, xaxis, yaxis: axis("Held-out perplexity") },
    rows: () => [
      ["model", "k", "c", "perplexity", "standard-error"],
      ...points.map((point) => [point.c === null ? "lda" : "ltn-lda", point.k, point.c, point.perplexity, point.error]),
    ],
  };
}

withFigure("over-c", (figure) => figure.show(() => {
  const points = POINTS.filter((point) => point.c !== null);
  const x = (point) => C_VALUES.indexOf(point.c);
  const line = (k, at) => ({ color: REPORT.colours[at], width: k === CHOICE.k ? 3 : 1.5 });
  const curves = K_VALUES.map((k, at) => curve(points.filter((point) => point.k === k), x, `K = ${k}`, line(k, at)));
  const ticks = { tickvals: range(C_VALUES.length), ticktext: C_VALUES.map((c) => c || "auto") };
  return describeCurves(points, curves, x, axis("C: clades with fewer features may vary", ticks));
}));

{
  const figure = new Figure("over-k");
  const c = figure.menu("C", C_VALUES.map((value) => [String(value || "auto"), value]), CHOICE.c);
  figure.show(() => {
    const [ours, lda] = [c.value, null].map((value) => POINTS.filter((point) => point.c === value));
    const x = (point) => point.k;
    const curves = [curve(lda, x, "Plain LDA", { color: "#D55E00", dash: "dash" }), curve(ours, x, nameOf(c.value), { color: "#0072B2", width: 3 })];
    return describeCurves([...ours, ...lda], curves, x, axis("K: the number of subcommunities", { tickvals: K_VALUES }));
  });
}
