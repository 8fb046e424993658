"use strict";
// Each fitted curve, with its band and its samples.

withFigure("curves", (figure) => {
  const nameOf = (curve) => (curve.by ? `${curve.along} by ${curve.by}` : curve.along);
  const chosen = figure.menu("Curve", [...new Set(REPORT.curves.map(nameOf))].map((name) => [name, name]));
  figure.show(() => {
    const curves = REPORT.curves.filter((curve) => nameOf(curve) === chosen.value);
    const along = COLUMNS.find((column) => column.name === curves[0].along);
    const samplesOf = (curve) => {
      const by = COLUMNS.find((column) => column.name === curve.by);
      return range(REPORT.samples.length).filter((sample) => !by || by.values[sample] === curve.level);
    };
    const { panels, layout } = subcommunityPanels(figure, 260);
    const traces = EACH.flatMap((k) => {
      const { xaxis, yaxis, isFirst, x, y } = panels[k];
      layout[`xaxis${suffix(k)}`] = axis(plain(along.title), { domain: x, anchor: yaxis, showgrid: false });
      layout[`yaxis${suffix(k)}`] = axis(isFirst ? "Share of sample" : "", { domain: y, anchor: xaxis, tickformat: "~%", rangemode: "nonnegative" });
      return curves.flatMap((curve, at) => {
        const colour = curve.by ? REPORT.palette[at % REPORT.palette.length] : SUBCOMMUNITIES[k].colour;
        const shared = { xaxis, yaxis, x: curve.x, mode: "lines", legendgroup: String(at), showlegend: false };
        const unseen = { ...shared, line: { width: 0 }, hoverinfo: "skip" };
        const samples = samplesOf(curve);
        const dots = { x: samples.map((sample) => along.values[sample]), y: samples.map((sample) => REPORT.abundance[k][sample]) };
        return [
          { ...unseen, ...dots, mode: "markers", marker: { color: translucent(colour, 0.7), size: REPORT.samples.length > 300 ? 3 : 5 } },
          { ...unseen, y: curve.lower[k] },
          { ...unseen, y: curve.upper[k], fill: "tonexty", fillcolor: translucent(colour, 0.5 / (1 + curves.length)) },
          { ...shared, y: curve.mean[k], line: { color: colour, width: 2.5 }, name: plain(clip(curve.level ?? "", 24)), showlegend: k === 0 },
        ];
      });
    });
    const points = (k) => curves.flatMap((curve) => curve.x.map((x, at) => [SUBCOMMUNITIES[k].id, curve.level ?? "", x, ...[curve.mean, curve.lower, curve.upper].map((values) => values[k][at])]));
    return {
      traces,
      layout: { ...layout, showlegend: Boolean(curves[0].by) },
      rows: () => [["subcommunity", "level", along.name, "mean", "lower", "upper"], ...EACH.flatMap(points)],
    };
  });
});
