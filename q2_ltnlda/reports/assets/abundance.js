"use strict";
// The structure plot, and abundance by group.

function abundanceRows(samples, columns) {
  const fields = [["mean", ""], ["lower", "-lower"], ["upper", "-upper"]];
  const headings = fields.flatMap(([, ending]) => SUBCOMMUNITIES.map((each) => each.id + ending));
  const row = (sample) => [...sampleCells(sample, columns), ...fields.flatMap(([name]) => EACH.map((k) => REPORT.abundance[name][k][sample]))];
  return [[...sampleHeadings(columns), ...headings], ...samples.map(row)];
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
      note: ABOUT_THINNING,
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
    const most = groups.length <= 3 ? 4 : groups.length <= 8 ? 3 : groups.length <= 20 ? 2 : 1;
    const { panels, layout, across, ticks } = groupedPanels(figure, EACH.length, most, 220, groups.map((each) => each.label));
    const traces = EACH.map((k) => {
      const [{ xaxis, yaxis, isFirst, ...place }, { colour }] = [panels[k], SUBCOMMUNITIES[k]];
      layout[`xaxis${suffix(k)}`] = axis("", { domain: place.x, anchor: yaxis, ...ticks });
      layout[`yaxis${suffix(k)}`] = axis(isFirst ? "Share of sample" : "", { domain: place.y, anchor: xaxis, tickformat: ".0%", rangemode: "tozero" });
      layout.annotations.push(panelTitle(titleOf(SUBCOMMUNITIES[k], 130 / across), place.x[0], place.y[1]));
      return {
        type: "box", x, y: samples.map((sample) => REPORT.abundance.mean[k][sample]), xaxis, yaxis,
        hovertext: samples.map((sample) => sampleTip(sample, [])), hoverinfo: "y+text",
        boxpoints: samples.length <= 200 ? "all" : "outliers", pointpos: 0, jitter: 0.5,
        line: { color: INK, width: 1 }, fillcolor: translucent(colour, 0.55), marker: { color: INK, size: 3, opacity: 0.6 },
      };
    });
    return { traces, layout, rows: () => abundanceRows(samples, [column.value]) };
  });
});
