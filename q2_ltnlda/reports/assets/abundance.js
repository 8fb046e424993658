"use strict";
// The structure plot, and abundance by group.

const SUBCOMMUNITIES = REPORT.subcommunities;
const EACH = range(SUBCOMMUNITIES.length);
const subcommunityOptions = EACH.map((k) => [SUBCOMMUNITIES[k].title, k]);

function abundanceRows(samples, columns) {
  const row = (sample) => [...sampleCells(sample, columns), ...EACH.map((k) => REPORT.abundance.mean[k][sample])];
  return [[...sampleHeadings(columns), ...SUBCOMMUNITIES.map((each) => each.id)], ...samples.map(row)];
}

withFigure("structure", (figure) => {
  const arrange = arrangementMenus(figure, REPORT.abundance.mean);
  figure.show(() => {
    const arranged = arrange();
    return {
      traces: stackedTraces(arranged, REPORT.abundance.mean, SUBCOMMUNITIES, EACH),
      layout: {
        height: Math.max(340, 20 * EACH.length + 150),
        xaxis: samplesAxis(arranged),
        yaxis: axis("Share of sample", { range: [0, 1], tickformat: ".0%", showgrid: false, fixedrange: true }),
        legend: { traceorder: "reversed", itemclick: false, itemdoubleclick: false },
        hovermode: "x",
        // Room enough that Plotly need not draw twice to fit its labels.
        margin: { l: 76, r: 250, t: 16, b: 60 },
      },
      rows: () => abundanceRows(arranged.samples, arranged.columns),
    };
  });
});

withFigure("groups", (figure) => {
  const column = figure.menu("Group by", optionalColumns(), guessed("group"));
  figure.show(() => {
    const groups = groupsOf(column.value);
    const samples = groups.flatMap((each) => each.samples);
    const x = groups.flatMap((each, at) => each.samples.map(() => at));
    const across = Math.min(EACH.length, groups.length <= 3 ? 4 : groups.length <= 12 ? 2 : 1);
    const down = Math.ceil(EACH.length / across);
    const layout = { height: (groups.length > 12 ? 250 : 200) * down + 60, showlegend: false, annotations: [] };
    const ticks = { tickvals: range(groups.length), ticktext: groups.map((each) => plain(clip(each.label, 14))) };
    const traces = EACH.map((k) => {
      const [left, domain] = [(k % across) / across, band(Math.floor(k / across), down, down > 1 ? (groups.length > 12 ? 0.45 : 0.32) : 0)];
      const [xaxis, yaxis, { colour }] = [`x${suffix(k)}`, `y${suffix(k)}`, SUBCOMMUNITIES[k]];
      layout[`xaxis${suffix(k)}`] = axis("", { domain: [left, left + 1 / across - 0.05], anchor: yaxis, ...ticks });
      layout[`yaxis${suffix(k)}`] = axis(left ? "" : "Share of sample", { domain, anchor: xaxis, tickformat: ".0%", rangemode: "tozero" });
      layout.annotations.push(panelTitle(titleOf(SUBCOMMUNITIES[k], across > 2 ? 32 : 60), left, domain[1]));
      return {
        type: "box", x, y: samples.map((sample) => REPORT.abundance.mean[k][sample]), xaxis, yaxis,
        hovertext: samples.map((sample) => sampleTip(sample, [])), hoverinfo: "y+text",
        boxpoints: samples.length <= 200 ? "all" : "outliers", pointpos: 0, jitter: 0.5,
        line: { color: INK, width: 1 }, fillcolor: translucent(colour, 0.55), marker: { color: INK, size: 3, opacity: 0.6 },
      };
    });
    // The first row needs no gap above it.
    const top = layout.yaxis.domain[1];
    for (const k of EACH) {
      layout[`yaxis${suffix(k)}`].domain = layout[`yaxis${suffix(k)}`].domain.map((edge) => edge / top);
      layout.annotations[k].y /= top;
    }
    return { traces, layout, rows: () => abundanceRows(samples, [column.value]) };
  });
});
