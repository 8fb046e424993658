"use strict";
// The clearest measurements against each subcommunity, and the points behind one pair.

const MEASUREMENTS = REPORT.measurements;
const MEASUREMENT_OPTIONS = MEASUREMENTS.map((name, at) => [clip(name, 60), at]);
const aboutPair = (row, k) => `Rank correlation ${REPORT.effects[row][k].toFixed(2)}; q = ${REPORT.q[row][k].toPrecision(2)}`;

// Give each value's rank in percent. Ties share theirs.
function percentiles(values) {
  const [first, last] = [new Map(), new Map()];
  [...values].sort((a, b) => a - b).forEach((value, at) => {
    if (!first.has(value)) first.set(value, at);
    last.set(value, at);
  });
  return values.map((value) => (50 * (first.get(value) + last.get(value) + 1)) / values.length);
}

const points = new Figure("points");
const measurement = points.menu("Measurement", MEASUREMENT_OPTIONS, REPORT.clearest.measurement);
const subcommunity = points.menu("Subcommunity", subcommunityOptions, REPORT.clearest.subcommunity);
const asRanks = points.menu("Show", [["Values", false], ["Ranks, as tested", true]]);
points.show(() => {
  const [row, k] = [measurement.value, subcommunity.value];
  const samples = range(REPORT.samples.length).filter((sample) => REPORT.values[row][sample] !== null);
  const [shares, values] = [REPORT.abundance[k], REPORT.values[row]].map((all) => samples.map((sample) => all[sample]));
  const [x, y] = asRanks.value ? [shares, values].map(percentiles) : [shares, values];
  const ranked = asRanks.value ? " (rank, in percent)" : "";
  // Concentrations often span orders of magnitude.
  const least = y.reduce((a, b) => Math.min(a, b));
  const isLog = !asRanks.value && least > 0 && y.some((value) => value > 100 * least);
  const marker = { color: translucent(SUBCOMMUNITIES[k].colour, 0.7), size: 6, line: { color: INK, width: 0.4 } };
  return {
    traces: [{ x, y, mode: "markers", marker, hovertext: samples.map((sample) => plain(clip(REPORT.samples[sample], 60))), hoverinfo: "text+x+y" }],
    layout: {
      height: 420,
      xaxis: axis(`Share of ${titleOf(SUBCOMMUNITIES[k], 60, true)}${ranked}`, asRanks.value ? {} : { tickformat: ".0%" }),
      yaxis: axis(wrapped(plain(clip(MEASUREMENTS[row], 90)) + ranked, 50), isLog ? { type: "log", dtick: 1, exponentformat: "power" } : {}),
    },
    note: `${aboutPair(row, k)}; ${samples.length} samples.`,
    rows: () => [["sample-id", SUBCOMMUNITIES[k].id, MEASUREMENTS[row]], ...samples.map((sample, at) => [REPORT.samples[sample], shares[at], values[at]])],
  };
});

const heat = new Figure("heat");
heat.show(() => {
  const [rows, columns] = [range(MEASUREMENTS.length), REPORT.columnOrder];
  const cells = (value) => rows.map((row) => columns.map((k) => value(row, k)));
  const most = Math.max(...REPORT.effects.flat().map(Math.abs), 0.5);
  const found = rows.flatMap((row) => columns.map((k, x) => ({ row, k, x }))).filter(({ row, k }) => REPORT.q[row][k] <= REPORT.significant);
  const names = columns.map((k) => titleOf(SUBCOMMUNITIES[k], 30, true) + (SUBCOMMUNITIES[k].kind === "local" ? " (local)" : ""));
  const above = 20 + Math.ceil(0.65 * Math.max(...names.map(widthOf)));
  return {
    traces: [
      {
        type: "heatmap", z: cells((row, k) => REPORT.effects[row][k]), zmin: -most, zmax: most, xgap: 1, ygap: 1,
        colorscale: [[0, "#2166AC"], [0.5, "#F7F7F7"], [1, "#B2182B"]], colorbar: { title: { text: "Rank<br>correlation" }, thickness: 12, lenmode: "pixels", len: 200, y: 1, yanchor: "top" },
        hovertext: cells((row, k) => `${plain(clip(MEASUREMENTS[row], 80))}<br>${titleOf(SUBCOMMUNITIES[k])}<br>${aboutPair(row, k)}`), hoverinfo: "text",
      },
      { x: found.map((cell) => cell.x), y: found.map((cell) => cell.row), mode: "markers", marker: { color: INK, size: 5, line: { color: "#fff", width: 1 } }, hoverinfo: "skip" },
    ],
    layout: {
      height: Math.max(17 * rows.length, 200) + above + 20, margin: { l: 60, r: 24, t: above, b: 20 }, showlegend: false,
      xaxis: axis("", { tickvals: range(columns.length), ticktext: names, tickangle: -35, side: "top", range: [-0.5, columns.length - 0.5], showgrid: false, showline: false }),
      yaxis: axis("", { tickvals: rows, ticktext: MEASUREMENTS.map((name) => plain(clip(name, 48))), range: [rows.length - 0.5, -0.5], showgrid: false, showline: false, ticksuffix: " " }),
    },
    rows: () => [["measurement", "subcommunity", "effect", "q"], ...rows.flatMap((row) => columns.map((k) => [MEASUREMENTS[row], SUBCOMMUNITIES[k].id, REPORT.effects[row][k], REPORT.q[row][k]]))],
  };
});
heat.start().then(() => heat.plot.on("plotly_click", async ({ points: [cell] }) => {
  measurement.offer(MEASUREMENT_OPTIONS, cell.y);
  subcommunity.offer(subcommunityOptions, REPORT.columnOrder[cell.x]);
  await points.start();
  await points.draw();
  points.element.scrollIntoView({ block: "nearest" });
}));
