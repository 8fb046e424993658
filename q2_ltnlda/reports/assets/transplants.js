"use strict";
// Whose microbes each recipient has, beside what an unrelated donor would get.

withFigure("recipients", (figure) => figure.show(() => {
  const rows = [...REPORT.recipients].sort((a, b) => b["from-donor"] - a["from-donor"]);
  const x = range(rows.length);
  const parts = [["from-donor", "The donor's", "#0072B2"], ["from-self", "Their own", "#E69F00"], ["from-neither", "Neither", "#D5D9DE"]];
  const tips = (key) => rows.map((row) => `<b>${plain(clip(row.subject, 40))}</b>, from ${plain(clip(row.donor, 40))}<br>${percent(row[key])}`);
  const bars = parts.map(([key, name, color]) => ({ type: "bar", x, y: rows.map((row) => row[key]), name, marker: { color }, hovertext: tips(key), hoverinfo: "text+name" }));
  const unrelated = {
    x, y: rows.map((row) => row["from-unrelated-donor"]), mode: "markers", name: "An unrelated donor would get", cliponaxis: false,
    marker: { symbol: "diamond", size: rows.length > 80 ? 4 : 9, color: "#fff", line: { color: INK, width: 1.2 } }, hovertext: tips("from-unrelated-donor"), hoverinfo: "text",
  };
  const { ticks, extra } = ticksAt(x, rows.map((row) => row.subject), rows.length, figure.plot.clientWidth - 110);
  const keys = ["subject", "donor", ...parts.map(([key]) => key), "from-unrelated-donor"];
  return {
    traces: [...bars, unrelated],
    layout: {
      barmode: "stack", height: 360 + extra, margin: { l: 70, r: 24, t: 40, b: 44 + extra }, legend: { orientation: "h", x: 0, y: 1.02, yanchor: "bottom", traceorder: "normal" },
      xaxis: axis("Recipient", { showgrid: false, ...ticks }), yaxis: axis("Share of a later sample", { range: [0, 1], tickformat: ".0%" }),
    },
    rows: () => [keys, ...rows.map((row) => keys.map((key) => row[key]))],
  };
}));
