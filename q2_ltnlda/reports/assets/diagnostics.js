"use strict";
// Whether the chains converged and agree, and how well each sample is explained.

const DIAGNOSTICS = REPORT.diagnostics;
const CHAINS = DIAGNOSTICS.pooled.map((pooled, at) => `Chain ${at + 1}${pooled ? "" : " (left out)"}`);

withFigure("traces", (figure) => {
  const CHAIN_COLOURS = ["#1c2127", "#0072B2", "#E69F00", "#CC79A7", "#009E73", "#8a939c"];
  const overall = EACH.map((k) => [`Mean share of ${SUBCOMMUNITIES[k].id}`, DIAGNOSTICS.overall[k]]);
  const quantity = figure.menu("Show", [["Log-likelihood", DIAGNOSTICS.logLikelihood], ...overall].map((each) => [each[0], each]));
  figure.show(() => {
    const [name, chains] = quantity.value;
    const line = (at) => ({ width: 1, color: CHAIN_COLOURS[at % CHAIN_COLOURS.length], dash: DIAGNOSTICS.pooled[at] ? "solid" : "dot" });
    return {
      traces: chains.map((y, at) => ({ y, x0: 1, mode: "lines", name: CHAINS[at], line: line(at) })),
      layout: { height: 300, xaxis: axis("Draw"), yaxis: axis(name, { exponentformat: "none" }), legend: { orientation: "h", y: 1, yanchor: "bottom" } },
      rows: () => [["draw", ...CHAINS], ...chains[0].map((_, draw) => [draw + 1, ...chains.map((chain) => chain[draw])])],
    };
  });
});

withFigure("convergence", (figure) => {
  const { rhat, ess, limits } = DIAGNOSTICS;
  const counted = EACH.map((k) => range(REPORT.samples.length).filter((at) => REPORT.abundance.mean[k][at] > limits.floor));
  const most = (values, least) => values.flatMap((row, k) => counted[k].map((at) => row[at])).reduce((a, b) => Math.max(a, b), least);
  const [right, top] = [1.05 * most(ess, 2 * limits.ess), 0.01 + most(rhat, 1.1)];
  figure.show(() => ({
    traces: EACH.map((k) => ({
      x: counted[k].map((at) => ess[k][at]), y: counted[k].map((at) => rhat[k][at]), mode: "markers",
      hovertext: counted[k].map((at) => `${sampleTip(at, [])}<br>${titleOf(SUBCOMMUNITIES[k])}`), hoverinfo: "text+x+y",
      marker: { color: SUBCOMMUNITIES[k].colour, size: 5, opacity: 0.75 },
    })),
    layout: {
      showlegend: false,
      xaxis: axis("Effective sample size", { range: [0, right] }),
      yaxis: axis("R-hat", { range: [0.98, top] }),
      shapes: [{ type: "rect", x0: limits.ess, x1: right, y0: 0.98, y1: limits.rhat, fillcolor: "#009E73", opacity: 0.13, line: { width: 0 }, layer: "below" }],
    },
    rows: () => [
      ["sample-id", "subcommunity", "abundance", "r-hat", "effective-sample-size"],
      ...EACH.flatMap((k) => REPORT.samples.map((id, at) => [id, SUBCOMMUNITIES[k].id, REPORT.abundance.mean[k][at], rhat[k][at], ess[k][at]])),
    ],
  }));
});

withFigure("agreement", (figure) => figure.show(() => ({
  traces: [{
    type: "heatmap", z: DIAGNOSTICS.similarity, x: EACH.map((k) => k + 1), y: CHAINS, zmin: 0, zmax: 1, xgap: 2, ygap: 2,
    colorscale: [[0, "#D55E00"], [0.6, "#FBE3CF"], [0.75, "#FFFFFF"], [1, "#9CCBE8"]], showscale: false,
    texttemplate: "%{z:.2f}", textfont: { color: INK, size: 12 }, hoverinfo: "skip",
  }],
  layout: { height: 300, xaxis: axis("Subcommunity", { dtick: 1, showgrid: false }), yaxis: axis("", { autorange: "reversed", showgrid: false }) },
  rows: () => [["chain", ...SUBCOMMUNITIES.map((each) => each.id)], ...CHAINS.map((name, at) => [name, ...DIAGNOSTICS.similarity[at]])],
})));

withFigure("sample-fit", (figure) => figure.show(() => ({
  traces: [{
    x: DIAGNOSTICS.reads, y: DIAGNOSTICS.perplexity, mode: "markers", marker: { color: INK, size: 5, opacity: 0.6 },
    hovertext: REPORT.samples.map((_, at) => sampleTip(at, [])), hoverinfo: "text+x+y",
  }],
  layout: { height: 300, xaxis: axis("Reads", { rangemode: "tozero" }), yaxis: axis("Perplexity of the fitted reads", { rangemode: "tozero" }) },
  rows: () => [["sample-id", "reads", "perplexity"], ...REPORT.samples.map((id, at) => [id, DIAGNOSTICS.reads[at], DIAGNOSTICS.perplexity[at]])],
})));

if (REPORT.heldOut) {
  const { samples, perplexity, scored, dropped, overall } = REPORT.heldOut;
  const order = range(samples.length).sort((a, b) => perplexity[b] - perplexity[a]);
  const names = order.map((at) => plain(clip(samples[at], 20)));
  const figure = new Figure("held-out");
  figure.show(() => ({
    traces: [{ type: "bar", y: order.map((at) => perplexity[at]), hovertext: names, hoverinfo: "text+y", marker: { color: "#6b7785" } }],
    layout: {
      xaxis: axis("Held-out samples", order.length <= 70 ? ticksAt(range(order.length), order.map((at) => samples[at]), order.length, figure.plot.clientWidth - 90).ticks : { tickvals: [] }),
      yaxis: axis("Perplexity"),
      shapes: [{ type: "line", xref: "paper", x0: 0, x1: 1, y0: overall, y1: overall, line: { dash: "dash", width: 1.5, color: "#D55E00" } }],
    },
    note: "The dashed line is the overall value.",
    rows: () => [["sample-id", "perplexity", "reads-scored", "reads-dropped"], ...order.map((at) => [samples[at], perplexity[at], scored[at], dropped[at]])],
  }));
}
