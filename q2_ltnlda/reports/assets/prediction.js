"use strict";
// How well each K predicts hidden genera in other subjects.

withFigure("prediction", (figure) => figure.show(() => {
  const points = REPORT.replication.filter((point) => point.c !== null);
  const place = (some) => ({ x: some.map((point) => point.k), y: some.map((point) => point.explained) });
  const curves = [...new Set(points.map((point) => point.c))].map((c) => {
    const ofC = points.filter((point) => point.c === c);
    const error_y = { array: ofC.map((point) => point.explainedError), thickness: 1, width: 3 };
    return { ...place(ofC), error_y, name: nameOf(c), mode: "lines+markers", hoverinfo: "x+y" };
  });
  const marker = { symbol: "circle-open", size: 22, color: INK, line: { width: 2.5 } };
  return {
    traces: [...curves, { ...place(points.filter(isChosen)), mode: "markers", name: "Recommended", marker, hoverinfo: "skip" }],
    layout: {
      colorway: ["#0072B2", ...REPORT.colours.slice(1)],
      xaxis: axis("K: the number of subcommunities", { tickvals: K_VALUES }),
      yaxis: axis("Prediction (0 is chance, 1 is perfect)", { rangemode: "tozero" }),
    },
    rows: () => [["k", "c", "prediction", "standard-error"], ...points.map((point) => [point.k, point.c, point.explained, point.explainedError])],
  };
}));
