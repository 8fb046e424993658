"use strict";
// Each fitted curve, with its band.

withFigure("curves", (figure) => {
  const nameOf = (curve) => (curve.by ? `${curve.along} by ${curve.by}` : curve.along);
  const chosen = figure.menu("Curve", [...new Set(REPORT.curves.map(nameOf))].map((name) => [name, name]));
  figure.show(() => {
    const curves = REPORT.curves.filter((curve) => nameOf(curve) === chosen.value);
    const along = COLUMNS.find((column) => column.name === curves[0].along);
    const edge = (curve, k, side) => curve.mean[k].map((mean, at) => mean + side * curve.margin[k][at]);
    const { panels, layout } = subcommunityPanels(figure, 260);
    const traces = EACH.flatMap((k) => {
      const { xaxis, yaxis, isFirst, x, y } = panels[k];
      layout[`xaxis${suffix(k)}`] = axis(plain(along.title), { domain: x, anchor: yaxis, showgrid: false });
      layout[`yaxis${suffix(k)}`] = axis(isFirst ? "Share of sample" : "", { domain: y, anchor: xaxis, tickformat: "~%", rangemode: "nonnegative" });
      return curves.flatMap((curve, at) => {
        const colour = curve.by ? REPORT.palette[at % REPORT.palette.length] : SUBCOMMUNITIES[k].colour;
        const shared = { xaxis, yaxis, x: curve.x, mode: "lines", legendgroup: String(at), showlegend: false };
        const unseen = { ...shared, line: { width: 0 }, hoverinfo: "skip" };
        return [
          { ...unseen, y: edge(curve, k, -1) },
          { ...unseen, y: edge(curve, k, 1), fill: "tonexty", fillcolor: translucent(colour, 0.25) },
          { ...shared, y: curve.mean[k], line: { color: colour, width: 2.5 }, name: plain(clip(curve.level ?? "", 24)), showlegend: k === 0 },
        ];
      });
    });
    const points = (k) => curves.flatMap((curve) => curve.x.map((x, at) => [SUBCOMMUNITIES[k].id, curve.level ?? "", x, ...[0, -1, 1].map((side) => edge(curve, k, side)[at])]));
    return {
      traces,
      layout: { ...layout, showlegend: Boolean(curves[0].by) },
      rows: () => [["subcommunity", "level", along.name, "mean", "lower", "upper"], ...EACH.flatMap(points)],
    };
  });
});
