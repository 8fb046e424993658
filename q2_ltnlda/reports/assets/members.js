"use strict";
// How much of each difference is subcommunities growing and shrinking, and how much their members.

withFigure("parts", (figure) => figure.show(() => {
  const all = REPORT.overview;
  const parts = [["Subcommunities grow and shrink", "#0072b2", (each) => 1 - each.members], ["Their members change", "#e69f00", (each) => each.members]];
  const traces = parts.map(([name, color, share]) => ({
    type: "bar", orientation: "h", name, marker: { color }, x: all.map(share), y: range(all.length), hoverinfo: "name+x",
    text: all.map((each) => (share(each) > 0.07 ? `${Math.round(100 * share(each))}%` : "")), textposition: "inside", insidetextanchor: "middle",
  }));
  const layout = {
    barmode: "stack", height: 110 + 44 * all.length, margin: { l: 60, r: 24, t: 34, b: 30 }, legend: { orientation: "h", x: 0, y: 1, yanchor: "bottom", traceorder: "normal" },
    xaxis: axis("", { range: [0, 1], tickformat: ".0%" }),
    yaxis: axis("", { tickvals: range(all.length), ticktext: all.map((each) => plain(clip(each.column, 40))), autorange: "reversed", showline: false, ticksuffix: " " }),
  };
  return { traces, layout, rows: () => [["column", "subcommunities", "members"], ...all.map((each) => [each.column, 1 - each.members, each.members])] };
}));
